// Package reload follows files that change while the process runs.
//
// It reads them by their names rather than wait for the kernel's events, so it
// does not matter how the content gets there: written in place, renamed by an
// editor, or behind a symbolic link that Kubernetes swaps.
package reload

import (
	"crypto/sha256"
	"errors"
	"os"
	"sync"
)

// Digest names the contents of some files.
type Digest [sha256.Size]byte

// DigestOf returns the digest of some contents.
func DigestOf(contents ...[]byte) (digest Digest) {
	for _, content := range contents {
		own := sha256.Sum256(content)
		digest = sha256.Sum256(append(digest[:], own[:]...))
	}
	return digest
}

// Changes picks from a series of reads those to report.
type Changes struct {
	// Known is the contents that were last reported.
	Known Digest
	// SteadyReads is how many reads in a row must agree before the files count
	// as written to their end.
	SteadyReads int

	latest Digest
	reads  int // of latest, in a row
}

// Changed reports whether a read is news. A file that could not be read has no content.
func (c *Changes) Changed(contents ...[]byte) bool {
	read := DigestOf(contents...)
	if read != c.latest {
		c.latest, c.reads = read, 0
	}
	if c.reads++; c.reads < c.SteadyReads || read == c.Known {
		return false
	}
	c.Known = read
	return true
}

// Value is what some files hold. Files that are missing, half written or
// inconsistent leave the last good value in use. It is safe for concurrent use.
type Value[T any] struct {
	paths    []string
	parse    func(contents [][]byte) (T, error)
	onReload func(error)

	mu      sync.Mutex
	changes Changes
	current T
}

// Load reads the files, and fails if they are unusable now. An empty path has
// no content. onReload, if not nil, is told of each later change: with nil when
// the new value is in use, else with the reason why the old one stays. It must
// not call the Value.
func Load[T any](paths []string, parse func(contents [][]byte) (T, error), onReload func(error)) (*Value[T], error) {
	v := &Value[T]{paths: paths, parse: parse, onReload: onReload}
	if _, err := v.refresh(); err != nil {
		return nil, err
	}
	return v, nil
}

// Current reads the files, and returns the newest good value.
func (v *Value[T]) Current() T {
	v.mu.Lock()
	defer v.mu.Unlock()
	if changed, err := v.refresh(); changed && v.onReload != nil {
		v.onReload(err)
	}
	return v.current
}

func (v *Value[T]) refresh() (changed bool, err error) {
	contents, errs := make([][]byte, len(v.paths)), make([]error, len(v.paths))
	for i, path := range v.paths {
		if path != "" {
			contents[i], errs[i] = os.ReadFile(path)
		}
	}
	if !v.changes.Changed(contents...) {
		return false, nil
	}
	if err := errors.Join(errs...); err != nil {
		return true, err
	}
	value, err := v.parse(contents)
	if err == nil {
		v.current = value
	}
	return true, err
}
