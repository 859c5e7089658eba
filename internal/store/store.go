// Package store owns an output folder. It writes each file whole or not at all,
// keeps two runs apart, and removes what an earlier run left, but nothing else.
package store

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/gofrs/flock"

	"github.com/fcentropy/fcentropy/internal/infile"
)

// FormatVersion is the version of the output folder's layout and tables.
const FormatVersion = 1

// Provenance is written last, so a folder without it holds an unfinished run.
const Provenance = "provenance.json"

// Our own files, out of the user's way.
const (
	private     = ".fcentropy"
	lockFile    = private + "/lock"
	journalFile = private + "/files"
	tempDir     = private + "/tmp"
	cacheDir    = private + "/cache"
)

// ErrRefused is wrapped by the errors for a folder that must not be used now.
var ErrRefused = errors.New("choose another output folder")

// A Folder is an output folder in use. Its methods may be called concurrently.
type Folder struct {
	dir  string
	lock *flock.Flock

	mu sync.Mutex
	// ours holds every file in the journal, and whether this run has written it.
	ours    map[string]bool
	started bool
}

// Open takes the folder for one run alone, and makes it if need be.
func Open(dir string) (*Folder, error) {
	f, err := open(dir, (*flock.Flock).TryLock)
	if err != nil {
		return nil, err
	}
	// Whatever is in here was left by a run that was killed.
	leftovers, _ := os.ReadDir(f.path(tempDir))
	for _, entry := range leftovers {
		_ = os.Remove(filepath.Join(f.path(tempDir), entry.Name()))
	}
	journal, _ := os.ReadFile(f.path(journalFile))
	for line := range strings.Lines(string(journal)) {
		// A line cut short by a crash could name another file, so each is quoted.
		var name string
		if json.Unmarshal([]byte(line), &name) == nil && filepath.IsLocal(name) {
			f.ours[name] = false
		}
	}
	return f, nil
}

// Share opens the folder to fill its cache, which many processes may do at once.
func Share(dir string) (*Folder, error) { return open(dir, (*flock.Flock).TryRLock) }

func open(dir string, tryLock func(*flock.Flock) (bool, error)) (*Folder, error) {
	f := &Folder{dir: dir, ours: map[string]bool{}}
	if err := f.checkOwner(); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(f.path(tempDir), 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the output folder: %w", err)
	}
	// NFS needs a file that is open for writing to lock it.
	f.lock = flock.New(f.path(lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	switch locked, err := tryLock(f.lock); {
	case errors.Is(err, errors.ErrUnsupported):
		// Some cluster file systems have no locks, and must still be usable.
	case err != nil:
		return nil, fmt.Errorf("cannot lock the output folder: %w", err)
	case !locked:
		return nil, fmt.Errorf("another fcentropy is working in %s; wait for it, or %w", dir, ErrRefused)
	}
	return f, nil
}

// checkOwner refuses a folder where we would overwrite what is not ours to judge.
func (f *Folder) checkOwner() error {
	var earlier struct {
		Program string `json:"program"`
		Format  int    `json:"format_version"`
	}
	if data, err := os.ReadFile(f.path(Provenance)); err == nil {
		_ = json.Unmarshal(data, &earlier) // Anyone's file may have this name.
	}
	if earlier.Program == "fcentropy" && earlier.Format > FormatVersion {
		return fmt.Errorf("%s was written by a newer fcentropy, in format %d; upgrade, or %w", f.dir, earlier.Format, ErrRefused)
	}
	if earlier.Program == "fcentropy" || infile.Exists(f.path(private)) {
		return nil
	}
	for _, name := range []string{Provenance, "report.html", "entropy.tsv", "change.tsv", "statistics.tsv", "sensitivity.tsv", "regions.tsv", "problems.tsv"} {
		if infile.Exists(f.path(name)) {
			return fmt.Errorf("%s was not written by fcentropy and would be overwritten; move it, or %w", f.path(name), ErrRefused)
		}
	}
	return nil
}

func (f *Folder) path(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }

// Write writes a file, given by its slash-separated path in the folder.
func (f *Folder) Write(name string, data []byte) error {
	err := f.announce(name)
	if err == nil {
		err = f.replace(name, data)
	}
	if err != nil {
		return writeError(name, err)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.ours[name] = true
	return nil
}

// announce puts a file in the journal before it exists, so that no crash can leave
// one that we do not know to be ours.
func (f *Folder) announce(name string) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !filepath.IsLocal(name) {
		return errors.New("it is outside the output folder")
	}
	if !f.started {
		f.started = true
		_ = os.Remove(f.path(Provenance)) // There is none before a first run.
	}
	if _, ok := f.ours[name]; ok {
		return nil
	}
	journal, err := os.OpenFile(f.path(journalFile), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666)
	if err != nil {
		return err
	}
	_, err = journal.Write(journalLine(name))
	if err = errors.Join(err, journal.Close()); err == nil {
		f.ours[name] = false
	}
	return err
}

// journalLine starts with the line end, to stand apart from a line that was cut short.
func journalLine(name string) []byte {
	quoted, _ := json.Marshal(name) // A string cannot fail.
	return append([]byte("\n"), quoted...)
}

func (f *Folder) replace(name string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(f.path(name)), 0o777); err != nil {
		return err
	}
	temp := f.path(tempDir + "/" + rand.Text())
	err := os.WriteFile(temp, data, 0o666)
	if err == nil {
		err = os.Rename(temp, f.path(name))
	}
	if err != nil {
		_ = os.Remove(temp)
	}
	return err
}

// writeError leaves out the temporary name, which would differ from run to run.
func writeError(name string, err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok {
		err = e.Err
	}
	return fmt.Errorf("cannot write %s: %w; mend that and run again", name, err)
}

// Restart takes the files written so far as an earlier run's.
func (f *Folder) Restart() {
	f.mu.Lock()
	defer f.mu.Unlock()
	for name := range f.ours {
		f.ours[name] = false
	}
}

// Sweep removes the files that an earlier run wrote and this one has not, and the
// folders that this leaves empty.
func (f *Folder) Sweep() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	var journal []byte
	var errs []error
	for _, name := range slices.Sorted(maps.Keys(f.ours)) {
		if !f.ours[name] {
			err := f.remove(name)
			if errs = append(errs, err); err == nil {
				delete(f.ours, name)
				continue
			}
		}
		journal = append(journal, journalLine(name)...)
	}
	if err := f.replace(journalFile, journal); err != nil {
		errs = append(errs, writeError(journalFile, err))
	}
	return errors.Join(errs...)
}

func (f *Folder) remove(name string) error {
	// What is no longer a plain file is no longer ours.
	if info, err := os.Lstat(f.path(name)); err == nil && info.Mode().IsRegular() {
		if err := os.Remove(f.path(name)); err != nil {
			return err
		}
	}
	if dir := filepath.Dir(name); dir != "." {
		if info, err := os.Lstat(f.path(dir)); err == nil && info.IsDir() {
			_ = os.Remove(f.path(dir)) // This fails, as it should, unless it is empty.
		}
	}
	return nil
}

// Close lets other runs use the folder.
func (f *Folder) Close() error { return f.lock.Close() }
