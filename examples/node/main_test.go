package main

import (
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
)

func TestTheExampleGetsItsSession(t *testing.T) {
	l := labtest.Start(t)
	var out strings.Builder
	if err := run(t.Context(), l.Router.GRPCAddr(), &out); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"to the UE:  7e0068", "to the RAN: PDU_RES_SETUP_REQ", "session 5 is up"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("want %q in\n%s", want, &out)
		}
	}
	if l.SMFOf(supi, 5) != nil {
		t.Error("the session is left at its SMF")
	}
}
