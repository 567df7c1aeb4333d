// Package labtest starts the lab of examples/lab.yaml for a test.
package labtest

import (
	"testing"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/lab"
	"github.com/amf-router/amf-router/internal/testenv"
)

// Start returns a lab on free ports, which stops with the test.
func Start(t testing.TB) *lab.Lab {
	t.Helper()
	cfg, err := config.Load(testenv.InProject(t, "examples/lab.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	l, err := lab.Start(t.Context(), cfg, lab.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := l.Close(); err != nil {
			t.Error(err)
		}
	})
	return l
}
