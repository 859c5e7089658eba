package store

import (
	"bytes"
	"crypto/sha256"
	"os"
	"path/filepath"
)

// Cache stores data under a key, with a sum that shows later damage.
func (f *Folder) Cache(key string, data []byte) error {
	if err := f.replace(cacheDir+"/"+key, append(data, checksum(key, data)...)); err != nil {
		return writeError("the cache", err)
	}
	return nil
}

// Cached returns what is stored under a key in the output folder dir, or nil if
// that is missing or damaged.
func Cached(dir, key string) []byte {
	entry, err := os.ReadFile(filepath.Join(dir, filepath.FromSlash(cacheDir), filepath.Base(key)))
	end := len(entry) - sha256.Size
	if err != nil || end < 0 || !bytes.Equal(entry[end:], checksum(key, entry[:end])) {
		return nil
	}
	return entry[:end]
}

// checksum covers the key, so that an entry under another's name is damaged too.
func checksum(key string, data []byte) []byte {
	h := sha256.New()
	h.Write([]byte(key))
	h.Write(data)
	return h.Sum(nil)
}
