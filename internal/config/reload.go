package config

import (
	"context"
	"crypto/sha256"
	"reflect"
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/platform/strict"
)

// WatchInterval is how often a watched file is read.
const WatchInterval = 500 * time.Millisecond

// steadyReads is how many reads in a row must agree before a file counts as
// written to its end.
const steadyReads = 3

// Digest names the content of a file.
type Digest [sha256.Size]byte

// DigestOf returns the digest of a content.
func DigestOf(data []byte) Digest { return sha256.Sum256(data) }

// Watch follows a file until ctx ends. It calls changed once for each content
// that has come to rest and differs from the one before, the first being known;
// or with why the file cannot be read.
//
// It reads the file by its name rather than wait for the kernel's events, so it
// does not matter how the content gets there: written in place, renamed by an
// editor, or behind a symbolic link that Kubernetes swaps.
func Watch(ctx context.Context, path string, known Digest, changed func(data []byte, err error)) {
	s := settler{reported: known}
	ticker := time.NewTicker(WatchInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		if data, err := strict.ReadFile(path); s.settled(fingerprint(data, err)) {
			changed(data, err)
		}
	}
}

// fingerprint names the outcome of a read. All failures are one outcome.
func fingerprint(data []byte, err error) Digest {
	if err != nil {
		return Digest{}
	}
	return DigestOf(data)
}

// settler picks from a series of reads those to report.
type settler struct {
	reported, latest Digest
	reads            int // of latest, in a row
}

func (s *settler) settled(read Digest) bool {
	if read != s.latest {
		s.latest, s.reads = read, 0
	}
	if s.reads++; s.reads < steadyReads || read == s.reported {
		return false
	}
	s.reported = read
	return true
}

// RestartKeys lists the keys that differ between two configurations and that a
// running service does not take up: all but the lists of NFs and log.level.
func RestartKeys(running, next *Config) (keys []string) {
	if running.AMF.PLMN != next.AMF.PLMN {
		keys = append(keys, "plmn")
	}
	if running.AMF.ID != next.AMF.ID {
		keys = append(keys, "amf.id")
	}
	if running.AMF.InstanceID != next.AMF.InstanceID {
		keys = append(keys, "amf.instance_id")
	}
	keys = append(keys, Differences(running.Settings, next.Settings)...)
	if !reflect.DeepEqual(running.NGAP, next.NGAP) {
		keys = append(keys, "ngap")
	}
	return slices.DeleteFunc(keys, func(key string) bool { return key == "log.level" })
}

// Differences returns the keys of some sections whose values differ.
func Differences[Sections any](a, b Sections) []string {
	return differences(reflect.ValueOf(a), reflect.ValueOf(b), "")
}

func differences(a, b reflect.Value, path string) (keys []string) {
	if reflect.DeepEqual(a.Interface(), b.Interface()) {
		return nil
	}
	if a.Kind() != reflect.Struct || a.Type() == reflect.TypeFor[Secret]() {
		return []string{path[1:]}
	}
	for i := range a.NumField() {
		below := path
		if field := a.Type().Field(i); !field.Anonymous {
			below += "." + field.Tag.Get("yaml")
		}
		keys = append(keys, differences(a.Field(i), b.Field(i), below)...)
	}
	return keys
}
