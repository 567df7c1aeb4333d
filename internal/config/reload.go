package config

import (
	"context"
	"os"
	"reflect"
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/platform/reload"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

// WatchInterval is how often a watched file is read.
const WatchInterval = 500 * time.Millisecond

// steadyReads is how many reads in a row must agree before a file counts as
// written to its end.
const steadyReads = 3

// Watch follows a file until ctx ends. It calls changed once for each content
// that has come to rest and differs from the one before, the first being known;
// or with why the file cannot be read. A signal on now has it read and reported
// at once, changed or not.
func Watch(ctx context.Context, path string, known reload.Digest, now <-chan os.Signal, changed func(data []byte, err error)) {
	changes := reload.Changes{Known: known, SteadyReads: steadyReads}
	ticker := time.NewTicker(WatchInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-now:
			data, err := strict.ReadFile(path)
			changes.Known = reload.DigestOf(data)
			changed(data, err)
		case <-ticker.C:
			if data, err := strict.ReadFile(path); changes.Changed(data) {
				changed(data, err)
			}
		}
	}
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
