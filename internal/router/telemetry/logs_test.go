package telemetry

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/google/go-cmp/cmp"
	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/logging"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

func infoLevel() logging.Options { return logging.Options{Level: zap.NewAtomicLevel(), JSON: true} }

// logged returns the entries that a function causes, without their times.
func logged(t *testing.T, o logging.Options, cause func(*Logs)) (entries []map[string]any) {
	t.Helper()
	var text strings.Builder
	cause(NewLogs(logging.New(&text, o)))
	for line := range strings.Lines(text.String()) {
		var entry map[string]any
		testenv.Must(t, json.Unmarshal([]byte(line), &entry))
		delete(entry, "time")
		delete(entry, "took")
		entries = append(entries, entry)
	}
	return entries
}

func TestARejectIsLoggedWithRuleCodeAndReason(t *testing.T) {
	reject := notSubscribed(t)
	got := logged(t, infoLevel(), func(logs *Logs) {
		route(logs, forwarded(t), create(nil))
		route(logs, reject)
	})
	want := []map[string]any{{
		"level": "info", "msg": "payload routed", "ue": string(ue), "payload_type": "n1_sm", "pdu_session_id": 5.0,
		"outcome": "returned", "cause": 91.0, "rule": "5.4.5.2.5 a1", "code": "dnn_not_subscribed",
		"reason": reject.Decision.Reason(), "hints": []any{`DNN "video" is subscribed in slice 1-000002`, reject.Decision.Hints()[1]},
	}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestDebugLevelLogsWhatIsForwarded(t *testing.T) {
	got := logged(t, logging.Options{Level: zap.NewAtomicLevelAt(zap.DebugLevel), JSON: true}, func(logs *Logs) { route(logs, forwarded(t)) })
	if len(got) != 1 || got[0]["target"] != "smf-b" {
		t.Errorf("got %v, want one entry with the target", got)
	}
}

func TestAnNFsRefusalIsNoWarning(t *testing.T) {
	for err, want := range map[error]string{nf.ErrRefused: "info", nf.ErrNotSent: "warn"} {
		if got := logged(t, infoLevel(), func(logs *Logs) { logs.Called(t.Context(), create(err)) }); got[0]["level"] != want {
			t.Errorf("%v is logged as %v, want %s", err, got[0], want)
		}
	}
}

func TestFloodsAreSampledAndOtherRejectsAreNot(t *testing.T) {
	const flood = 1000
	overload, reject, count := shed(t), notSubscribed(t), map[any]int{}
	for _, entry := range logged(t, infoLevel(), func(logs *Logs) {
		for range flood {
			route(logs, overload, create(nf.ErrNotSent))
			route(logs, reject)
		}
	}) {
		count[entry["code"]]++
	}
	for _, sampled := range []any{"overloaded", nil} { // a failed call has no code
		if count[sampled] == 0 || count[sampled] == flood {
			t.Errorf("%d of %d entries with the code %v", count[sampled], flood, sampled)
		}
	}
	if count["dnn_not_subscribed"] != flood {
		t.Errorf("%d of %d rejects", count["dnn_not_subscribed"], flood)
	}
}

func TestAnOutageWritesTenLinesASecond(t *testing.T) {
	dead := forwarded(t)
	dead.Decision = dead.Decision.Undelivered(nf.ErrNotSent)
	unlisted := request(t, slice1, "internet", func(in *routing.Input) { in.NFs = nf.Static{} })
	synctest.Test(t, func(t *testing.T) { // in which no time passes
		count := map[any]int{}
		for _, entry := range logged(t, infoLevel(), func(logs *Logs) {
			for range 500 {
				route(logs, dead)
				route(logs, unlisted)
				logs.Noted(lifecycle.Note{Incident: lifecycle.NotDelivered})
			}
			logs.Noted(lifecycle.Note{Incident: lifecycle.PossibleOrphan})
		}) {
			count[entry["msg"]]++
		}
		if diff := cmp.Diff(map[any]int{"payload routed": 10, "incident": 10 + 1}, count); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	})
}

func TestOutageCodesExist(t *testing.T) {
	for _, code := range outageCodes {
		if !slices.ContainsFunc(routing.Codes(), func(c routing.CodeInfo) bool { return c.Code == code }) {
			t.Errorf("no decision has the code %s", code)
		}
	}
}

func TestIdentitiesAreMaskedWhereverTheyStand(t *testing.T) {
	masking := infoLevel()
	masking.MaskSUPI = true
	for identity, want := range map[string]string{
		"imsi-001010123456789":  "imsi-***789",
		"nai-alice@example.org": "nai-***org",
		"imei-490154203237518":  "imei-***518",
		"mac-00-00-5e-00-53-01": "mac-***-01",
		"msisdn-15550100":       "msisdn-***100",
	} {
		const sentence = `GET "http://udm/%[1]s/sm-data": %[1]s: unknown`
		call := create(fmt.Errorf(sentence, identity))
		call.UE = nf.UEID(identity)
		got := logged(t, masking, func(logs *Logs) { logs.Called(t.Context(), call) })[0]
		if got["ue"] != want || got["error"] != fmt.Sprintf(sentence, want) {
			t.Errorf("%s: got %v, want %s", identity, got, want)
		}
	}
}

func TestAPeersTextCannotForgeALine(t *testing.T) {
	const forged = "no\nerror\tforged"
	var text strings.Builder
	logs := NewLogs(logging.New(&text, logging.Options{Level: zap.NewAtomicLevel()}))
	logs.Called(t.Context(), create(errors.New(forged)))
	logs.Standard("SBI server").Print(forged)
	if lines := strings.Count(text.String(), "\n"); lines != 2 {
		t.Errorf("%d lines for 2 entries:\n%s", lines, &text)
	}
}
