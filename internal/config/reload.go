package config

import (
	"cmp"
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

// Watcher follows a configuration file. It reads the file by its name rather
// than wait for the kernel's events, so it does not matter how the content gets
// there: written in place, renamed by an editor, or behind a symbolic link that
// Kubernetes swaps.
type Watcher struct {
	Path string
	// Loaded, if set, came from [Load] of the file: a change since then counts,
	// even if it was made before Run.
	Loaded *Config
	// Interval replaces [WatchInterval].
	Interval time.Duration
}

// Watch runs a [Watcher] that starts from the file as it is now.
func Watch(ctx context.Context, path string, changed func(*Config, error)) {
	Watcher{Path: path}.Run(ctx, changed)
}

// Run blocks until ctx ends. It calls changed once for each new content that
// has come to rest, with the configuration or with why there is none.
func (w Watcher) Run(ctx context.Context, changed func(*Config, error)) {
	var s settler
	if w.Loaded != nil {
		s.reported = w.Loaded.digest
	} else {
		s.reported = fingerprint(strict.ReadFile(w.Path))
	}
	ticker := time.NewTicker(cmp.Or(w.Interval, WatchInterval))
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		switch data, err := strict.ReadFile(w.Path); {
		case !s.settled(fingerprint(data, err)):
		case err != nil:
			changed(nil, err)
		default:
			changed(Parse(w.Path, data))
		}
	}
}

type digest = [sha256.Size]byte

// fingerprint names the outcome of a read. All failures are one outcome.
func fingerprint(data []byte, err error) digest {
	if err != nil {
		return digest{}
	}
	return sha256.Sum256(data)
}

// settler picks from a series of reads those to report.
type settler struct {
	reported, latest digest
	reads            int // of latest, in a row
}

func (s *settler) settled(read digest) bool {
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
// running service does not take up: all but policy, the lists of NFs and log.level.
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
	keys = append(keys, differences(reflect.ValueOf(running.Settings), reflect.ValueOf(next.Settings), "")...)
	return slices.DeleteFunc(keys, func(key string) bool { return key == "log.level" })
}

// differences returns the keys below path whose values differ.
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
