// Package scaffold does the work of `fcentropy init`: it looks at a data folder, or one
// file that holds a whole study, and writes a study file for it.
//
// It goes by evidence, in five steps:
//
//  1. The files are sorted into families by name, and their content tells each family's kind (family.go, kind.go).
//  2. Each family's names are split into subjects, conditions and runs, which gives a draft (split.go, bids.go).
//  3. One rule ranks the drafts (rank.go).
//  4. The best draft is tried on a few scans. If it fails it is mended, or the next is taken (rank.go).
//  5. The draft is written, with the next best as a comment and a warning for each guess (write.go).
//
// To add a tool's layout, declare a tool in tools.go, or write a function like fromCONN and add it to layouts.
package scaffold

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/fcentropy/fcentropy/internal/format/stack"
	"github.com/fcentropy/fcentropy/internal/pattern"
)

// layouts each return a draft for every family of files that they recognise. The tools come first,
// since they claim files that the last two would take for any images or tables.
// Between drafts that rank the same, the earlier layout wins.
var layouts = []func(f *folder) []*draft{fromTools, fromFEAT, fromCONN, fromRaw, fromImages, fromTables}

// Study returns a commented study file for the data at path, and what the user must check in it.
// The path is that of a folder, a MAT-file or a NumPy file. Those in the study file are absolute,
// so that it can be saved anywhere.
// If check is nil, no draft is tried.
func Study(path string, check Check) (file string, warnings []string, err error) {
	f, err := openFolder(path)
	if err != nil {
		return "", nil, err
	}
	defer f.stacks.Close()

	var drafts []*draft
	for _, draftsOf := range layouts {
		drafts = append(drafts, draftsOf(f)...)
	}
	if len(drafts) == 0 {
		return "", nil, f.noScansError(path)
	}
	sortDrafts(drafts)
	d, others := firstThatRuns(drafts, check)
	d.mentionOthers(others)
	d.addParticipants()
	return d.studyFile(), d.warnings, nil
}

// A folder is the data that init was given. The paths in it are relative to root, with slashes.
type folder struct {
	root string
	name string
	// all has every file, and files those that may be scans. They differ if the user named one file.
	all, files []string
	// isClaimed is set for the files that a tool's layout has accounted for.
	isClaimed set
	// unreadable says why each of some tables holds no numbers.
	unreadable map[string]error
	// stacks keeps MAT-files and NumPy files open while they are looked at.
	stacks *stack.Files
}

func openFolder(path string) (*folder, error) {
	root, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if strings.Contains(root, "*") || pattern.Check(root) != nil {
		return nil, fmt.Errorf("%s has a * or braces in its name, which a pattern would misread; "+
			"rename it or link to it", root)
	}
	f := &folder{isClaimed: set{}, unreadable: map[string]error{}, stacks: new(stack.Files)}
	switch {
	case isFolder(root):
		f.root = root
		f.name = filepath.Base(root)
		f.all = listFiles(root, "")
		f.files = f.all
	case stack.Is(root):
		f.root = filepath.Dir(root)
		f.name = stemOf(filepath.Base(root))
		f.all = filesBeside(f.root)
		f.files = []string{filepath.Base(root)}
	default:
		return nil, fmt.Errorf("%s is not a folder, a MAT-file or a NumPy file; "+
			"name the folder that holds the subjects' data", path)
	}
	return f, nil
}

// isFolder reports whether path is a folder, or a link to one.
func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func (f *folder) claim(files []string) {
	for _, file := range files {
		f.isClaimed[file] = true
	}
}

// unclaimed returns the files that pass a test, and that no tool has claimed.
func (f *folder) unclaimed(keep func(file string) bool) []string {
	return filter(f.files, func(file string) bool { return !f.isClaimed[file] && keep(file) })
}

// absolute returns the whole of a path or pattern that starts from the root, with slashes.
func (f *folder) absolute(file string) string {
	return strings.TrimSuffix(filepath.ToSlash(f.root), "/") + "/" + file
}

// relative returns a path as messages show it, from the root.
func (f *folder) relative(path string) string {
	short, err := filepath.Rel(f.root, path)
	if err != nil {
		return path
	}
	return filepath.ToSlash(short)
}

func (f *folder) noScansError(path string) error {
	for _, file := range f.files {
		if err := f.unreadable[file]; err != nil {
			return fmt.Errorf("%s has tables, but none that can be used as series or matrices: %w", path, err)
		}
	}
	return fmt.Errorf("%s has no fMRIPrep output, none of XCP-D, C-PAC, FEAT or CONN, no raw BIDS, and no images or "+
		"tables named by subject and condition; docs/study-file.md shows how to list files under `scans`", path)
}
