package config

import (
	"fmt"
	"io"
	"strings"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/platform/reload"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

// Secret is a password or a token, given in the configuration or by the key
// beside it that ends in _file. However it is printed, its value does not show.
type Secret struct {
	// value is a pointer since fmt prints the fields of a struct that it finds
	// in an unexported field, but not what they point at.
	value *string
	file  string
}

const redacted = "[redacted]"

// NewSecret returns a secret with that value; for "", the zero Secret.
func NewSecret(value string) Secret {
	if value == "" {
		return Secret{}
	}
	return Secret{value: &value}
}

// IsZero reports whether no secret was given.
func (s Secret) IsZero() bool { return s == Secret{} }

// Equal reports whether two secrets have the same value, or name the same file.
func (s Secret) Equal(other Secret) bool {
	if s.value != nil && other.value != nil {
		return *s.value == *other.value
	}
	return s == other
}

// Reveal returns the value, or "" if none was given. A file is read on each
// call, and taken without the white space around its text; an empty one is an error.
func (s Secret) Reveal() (string, error) {
	if s.value != nil {
		return *s.value, nil
	}
	if s.file == "" {
		return "", nil
	}
	data, err := strict.ReadFile(s.file)
	if err != nil {
		return "", fmt.Errorf("read a secret: %w", err)
	}
	return s.parse(data)
}

// Follow returns a function that gives the present value, or nil if none was
// given. A file that becomes unusable leaves the last good value. The log cites key.
func (s Secret) Follow(key string, log *zap.Logger) (current func() string, err error) {
	value, err := s.Reveal()
	switch {
	case err != nil || s.IsZero():
		return nil, err
	case s.file == "":
		return func() string { return value }, nil
	}
	file, err := reload.Load([]string{s.file}, func(contents [][]byte) (string, error) { return s.parse(contents[0]) }, func(err error) {
		if err != nil {
			log.Warn("a secret's file has changed but is unusable; the old secret stays", zap.String("key", key), zap.Error(err))
			return
		}
		log.Info("a secret's file has changed", zap.String("key", key))
	})
	if err != nil {
		return nil, err
	}
	return file.Current, nil
}

func (s Secret) parse(data []byte) (string, error) {
	value := strings.TrimSpace(strings.TrimPrefix(string(data), "\ufeff"))
	switch {
	case value == "":
		return "", fmt.Errorf("read a secret: %s is empty", s.file)
	case len(data) > strict.MaxFileSize:
		return "", fmt.Errorf("read a secret: %s is larger than %d MiB", s.file, strict.MaxFileSize>>20)
	}
	return value, nil
}

func (Secret) String() string { return redacted }

// Format hides the value from every verb of fmt.
func (Secret) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, redacted) }

// MarshalText hides the value from JSON and YAML.
func (Secret) MarshalText() ([]byte, error) { return []byte(redacted), nil }
