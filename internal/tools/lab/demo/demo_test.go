package demo_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
	"github.com/amf-router/amf-router/internal/tools/lab/demo"
	"github.com/amf-router/amf-router/internal/tools/report"
)

func tour(t *testing.T) (scenes []demo.Scene) {
	t.Helper()
	d, err := demo.Start(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	if err := d.Tour(t.Context(), func(s demo.Scene) error { scenes = append(scenes, s); return nil }); err != nil {
		t.Fatal(err)
	}
	return scenes
}

func TestTheTourShowsEachProcedureInOrder(t *testing.T) {
	var text strings.Builder
	for _, scene := range tour(t) {
		if err := report.NewPrinter(&text, false).Steps(scene.Steps); err != nil {
			t.Fatal(err)
		}
	}
	rest := text.String()
	for _, words := range slices.Concat(
		[]string{"NGSetupResponse", "REGISTRATION REQUEST", "Authenticate (ausf-a)", "SECURITY MODE COMPLETE", "RegisterAMF", "REGISTRATION ACCEPT"},
		[]string{"NGSetupRequest", "TAC", "NGSetupFailure", "AUTHENTICATION FAILURE", "OPc", "AUTHENTICATION REJECT"},
		[]string{"a1iii", "CreateSMContext (smf-a)", "ESTABLISHMENT ACCEPT", "PDU_RES_SETUP_RSP"},
		[]string{"──▶ UDM", "a1iii", "a1v", "COMMAND #39", "a2ii", "CreateSMContext (smf-b)", "RELEASE COMPLETE", "session 1 is released"},
		[]string{"RETURNED #91", `"intenet"`, "RETURNED #90", "RETURNED #22", "back-off 5m", "RETURNED #28"},
		[]string{"On my way", "RP-ACK", "challenge 1", "UUAA: authorized", "202 ATTEMPTING_TO_REACH_UE", "page", "ProvideLocationInformation"},
	) {
		var found bool
		if _, rest, found = strings.Cut(rest, words); !found {
			t.Fatalf("%q is missing, or out of order, in:\n%s", words, &text)
		}
	}
}

func TestThePictureIsCurrent(t *testing.T) {
	golden.File(t, "../../../../docs/demo.svg", demo.Picture(tour(t)))
}
