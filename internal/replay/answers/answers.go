// Package answers keeps proved and model-checked answers on disk, from run to run.
package answers

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/satspec/satspec"
)

// Cache is a folder with a small file for each answer, which appears whole or not at
// all, so runs can share it. What can't be read or written is a miss. The nil Cache
// is empty.
type Cache struct {
	dir        string
	maxEntries int

	mu     sync.Mutex
	stored int
}

// MaxEntries take 64 MiB on a file system with blocks of 4 KiB.
const MaxEntries = 16384

// Open returns the cache in dir, which is made when it is first needed.
func Open(dir string, maxEntries int) *Cache { return &Cache{dir: dir, maxEntries: maxEntries} }

// Key is the digest of a formula under assumptions.
type Key [sha256.Size]byte

// KeyOf returns the key of f under the assumptions.
func KeyOf(f satspec.Formula, assumptions []satspec.Lit) (k Key) {
	hash := sha256.New()
	WriteWords(hash, []int32{int32(len(f.Prefix))})
	for _, b := range f.Prefix {
		WriteWords(hash, []int32{int32(b.Quantifier)})
		WriteWords(hash, b.Vars)
	}
	WriteWords(hash, f.Clauses)
	WriteWords(hash, assumptions)
	return Key(hash.Sum(nil))
}

// WriteWords writes a list with its length to a hash.
func WriteWords[W ~int32](hash io.Writer, words []W) {
	buffer := binary.LittleEndian.AppendUint32(make([]byte, 0, 4+4*min(len(words), 1<<12)), uint32(len(words)))
	for _, w := range words {
		if len(buffer) == cap(buffer) {
			_, _ = hash.Write(buffer)
			buffer = buffer[:0]
		}
		buffer = binary.LittleEndian.AppendUint32(buffer, uint32(w))
	}
	_, _ = hash.Write(buffer)
}

func (c *Cache) path(k Key) string { return filepath.Join(c.dir, hex.EncodeToString(k[:])) }

// entry binds the answer to its key, so that no damage turns one entry into another.
func entry(k Key, answer satspec.Answer) string {
	return fmt.Sprintf("%s %x\n", answer, sha256.Sum256(append(k[:], byte(answer))))
}

// Lookup returns the answer for k, or Unknown.
func (c *Cache) Lookup(k Key) satspec.Answer {
	if c == nil {
		return satspec.Unknown
	}
	path := c.path(k)
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > 100 {
		return satspec.Unknown
	}
	text, _ := os.ReadFile(path)
	for _, answer := range []satspec.Answer{satspec.Sat, satspec.Unsat} {
		if string(text) == entry(k, answer) {
			_ = os.Chtimes(path, time.Time{}, time.Now()) // it has been used
			return answer
		}
	}
	return satspec.Unknown
}

// Store keeps an answer that rests on a checked proof or model.
func (c *Cache) Store(k Key, answer satspec.Answer) {
	if c == nil || os.MkdirAll(c.dir, 0o700) != nil {
		return
	}
	c.mu.Lock()
	if c.stored%c.slack() == 0 {
		c.prune()
	}
	c.stored++
	c.mu.Unlock()
	// A crash could leave the file empty, which is a miss, so it is not synced.
	if file, err := os.CreateTemp(c.dir, "new"); err == nil {
		_, _ = file.WriteString(entry(k, answer))
		if file.Close() != nil || os.Rename(file.Name(), c.path(k)) != nil {
			_ = os.Remove(file.Name())
		}
	}
}

// slack is how many entries are stored between two looks at the folder.
func (c *Cache) slack() int { return max(1, c.maxEntries/8) }

// prune removes the entries that were used longest ago, to make room for slack more.
func (c *Cache) prune() {
	entries, _ := os.ReadDir(c.dir)
	if len(entries) <= c.maxEntries-c.slack() {
		return
	}
	var files []fs.FileInfo
	for _, e := range entries {
		if info, err := e.Info(); err == nil {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, file := range files[min(len(files), c.maxEntries-c.slack()):] {
		_ = os.Remove(filepath.Join(c.dir, file.Name()))
	}
}
