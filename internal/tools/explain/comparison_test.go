package explain

import (
	"slices"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/tools/report"
)

func TestDecisionsAreComparedWithTheCapturedNetwork(t *testing.T) {
	const (
		request      = "7e00670100062e0501c1ffff120581"
		inOtherSlice = request + "220163"
		accepted     = "7e00680100052e0501c2111205"
		rejected     = "7e00680100052e0501c31b1205"
		returned     = "7e00680100062e0501c1ffff1205585b"
	)
	source := newScript().from(1, inOtherSlice).from(2, request, returned).from(3, request, rejected).from(1, accepted).from(4, request)
	results, warnings := collect[report.Result](t, example(t).Capture, source)
	if len(results) != 4 || results[3].Captured != nil {
		t.Fatalf("got %+v", results)
	}
	for i, want := range []report.Captured{{Frame: 6, Differs: true}, {Frame: 3, Differs: true}, {Frame: 5}} {
		if got := results[i].Captured; got == nil || got.Frame != want.Frame || got.Differs != want.Differs {
			t.Errorf("result %d has %+v, want %+v", i, got, want)
		}
	}
	if !slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, "differs") }) {
		t.Errorf("the warnings are %q", warnings)
	}
}
