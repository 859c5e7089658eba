package pattern

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fcentropy/fcentropy/internal/infile"
)

// A Match is a file and the values that its path gives the placeholders.
type Match struct {
	Path   string
	Values Values
}

// A Finder matches patterns against the file system. It lists each folder once.
type Finder struct {
	Dir        string   // that relative patterns start from
	Conditions []string // the only values of {condition}; nil allows any

	listings map[string][]string
}

// Find returns the files that match the pattern, given the values already known.
func (f *Finder) Find(pattern string, known Values) ([]Match, error) {
	root, names := splitRoot(pattern)
	if !filepath.IsAbs(root) {
		root = filepath.Join(f.Dir, root)
	}
	matches := []Match{{root, Values{}}}
	maps.Copy(matches[0].Values, known)
	for _, name := range names {
		var deeper []Match
		for _, parent := range matches {
			children, err := f.children(parent, name)
			if err != nil {
				return nil, err
			}
			deeper = append(deeper, children...)
		}
		matches = deeper
	}
	return slices.DeleteFunc(matches, func(m Match) bool {
		info, err := os.Stat(m.Path)
		// A broken link is kept, so that its scan can fail with the reason.
		return err == nil && info.IsDir() || err != nil && !errors.Is(err, fs.ErrPermission) && !infile.Exists(m.Path)
	}), nil
}

func (f *Finder) children(parent Match, name string) ([]Match, error) {
	m, err := compile(name, parent.Values, f.Conditions)
	if err != nil {
		return nil, err
	}
	if m.re == nil {
		return []Match{{filepath.Join(parent.Path, m.prefix), parent.Values}}, nil
	}
	entries, err := f.list(parent.Path)
	if err != nil {
		return nil, err
	}
	var found []Match
	first, _ := slices.BinarySearch(entries, m.prefix)
	for _, entry := range entries[first:] {
		if !strings.HasPrefix(entry, m.prefix) {
			break
		}
		hidden := m.prefix == "" && entry[0] == '.' // such as the ._ files of macOS
		if values := maps.Clone(parent.Values); !hidden && m.match(entry, values) {
			found = append(found, Match{filepath.Join(parent.Path, entry), values})
		}
	}
	return found, nil
}

// list returns the sorted names in dir, or none if that is no folder.
func (f *Finder) list(dir string) ([]string, error) {
	if names, ok := f.listings[dir]; ok {
		return names, nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		if info, statErr := os.Stat(dir); errors.Is(err, fs.ErrPermission) || statErr == nil && info.IsDir() {
			return nil, err
		}
	}
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	if f.listings == nil {
		f.listings = map[string][]string{}
	}
	f.listings[dir] = names
	return names, nil
}
