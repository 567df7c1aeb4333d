package amf

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
)

func (w *world) must(err error) {
	w.Helper()
	testenv.Must(w, err)
}

// get returns what gives the value of a call that must succeed.
func get[T any](value T, err error) func(*world) T {
	return func(w *world) T {
		w.Helper()
		w.must(err)
		return value
	}
}

func second[T any](_ T, err error) error { return err }

func (w *world) equal(what string, got, want any) {
	w.Helper()
	if diff := cmp.Diff(want, got, cmp.Comparer(func(a, b nas.SNSSAI) bool { return a == b })); diff != "" {
		w.Fatalf("%s (-want +got):\n%s", what, diff)
	}
}

// becomes waits until a value is as wanted.
func (w *world) becomes(what string, value func() any, want any) {
	w.Helper()
	var got any
	defer func() {
		if got != want {
			w.Logf("it is %v", got)
		}
	}()
	testenv.Eventually(w, fmt.Sprint(what, " to be ", want), func() bool { got = value(); return got == want })
}

func (w *world) rejected(err error, message nas.MessageType, cause nas.Cause) {
	w.Helper()
	if want := (&ngran.RejectedError{Message: message, Cause: cause}); fmt.Sprint(err) != want.Error() {
		w.Fatalf("got %v, want %v", err, want)
	}
}

// failed returns the cause of a refusal over NGAP.
func (w *world) failed(err error, message ngap.Message) ngap.Cause {
	w.Helper()
	failure, ok := errors.AsType[*ngran.FailureError](err)
	if !ok || failure.Message != ngap.KindOf(message) {
		w.Fatalf("got %v, want %v", err, ngap.KindOf(message))
	}
	return failure.Cause
}

// expect returns the message of type M that a UE or a gNB gets for a provocation.
func expect[M any](w *world, at interface {
	Expect(context.Context, ngran.Match, func() error) (ngran.Event, error)
}, provoke func() error,
) M {
	w.Helper()
	e := get(at.Expect(w.ctx, ngran.Is[M], provoke))(w)
	if m, ok := e.NAS.(M); ok {
		return m
	}
	return e.NGAP.(M)
}

func id(ue *ngran.UE) nf.UEID { return nf.UEID(ue.SUPI()) }

// standing says how the router and the SMF see a UE and its session 1.
func (w *world) standing(ue nf.UEID) string {
	inRouter, inSMF := "unknown", "none"
	response, err := w.client.Admin.GetUE(w.ctx, &pb.GetUERequest{UeId: string(ue)}, grpc.WaitForReady(true))
	if code := status.Code(err); code != codes.NotFound && code != codes.Unavailable {
		w.must(err)
		inRouter = fmt.Sprint(response.Record.Ue.GetThreeGpp().GetCmState(), " with ", len(response.Record.Sessions))
	}
	if c, has := w.SMFs[0].Context(ue, 1); has {
		inSMF = string(c.UserPlane)
	}
	return inRouter + ", " + inSMF
}

func (w *world) stands(ue *ngran.UE, want string) {
	w.Helper()
	w.becomes(ue.SUPI(), func() any { return w.standing(id(ue)) }, want)
}

func (w *world) isActive(ue *ngran.UE) {
	w.Helper()
	w.stands(ue, "CM_STATE_CONNECTED with 1, ACTIVATED")
}

func (w *world) isIdle(ue *ngran.UE) {
	w.Helper()
	w.stands(ue, "CM_STATE_IDLE with 1, DEACTIVATED")
}

// isGone waits until neither the router, nor the SMF, nor the UDM has the UE.
func (w *world) isGone(ue *ngran.UE) {
	w.Helper()
	w.stands(ue, "unknown, none")
	w.becomes("the UDM's AMF", func() any { return w.UDMs[0].ServingAMF(id(ue)) }, "")
}

// resumes has an idle UE send data, which must take no challenge and no new session.
func (w *world) resumes(ue *ngran.UE) {
	w.Helper()
	challenges, creates := ue.State().Challenges, len(w.seen("CreateSMContext"))
	w.must(ue.RequestService(w.ctx, 1))
	w.isActive(ue)
	w.must(ue.Modify(w.ctx, 1))
	w.equal("challenges and sessions", []int{ue.State().Challenges, len(w.seen("CreateSMContext"))}, []int{challenges, creates})
}

// isPaged has the SMF get a packet for an idle UE.
func (w *world) isPaged(ue *ngran.UE) {
	w.Helper()
	expect[*nas.ServiceAccept](w, ue, func() error { return second(w.SMFs[0].Activate(w.ctx, id(ue), 1)) })
	w.isActive(ue)
}

// explains checks that trace, log and metrics give the code of a UE's refusal, and the first two the words.
func (w *world) explains(supi, code string, words ...string) {
	w.Helper()
	var step *pb.TraceStep
	testenv.Eventually(w, code+" in the trace", func() bool {
		stream := get(w.client.Admin.StreamTrace(w.ctx, &pb.StreamTraceRequest{UeId: supi}))(w)
		steps := get(stream.Recv())(w).Steps
		if i := slices.IndexFunc(steps, func(s *pb.TraceStep) bool { return s.Code == code }); i >= 0 {
			step = steps[i]
		}
		return step != nil
	})
	if step.Rule == "" || len(step.Hints) == 0 {
		w.Errorf("no rule or no hint in %v", step)
	}
	if trace := strings.Join(strings.Fields(strings.ReplaceAll(w.run("trace", "--supi", supi), "│", "")), " "); !hasAll(trace, words...) {
		w.Errorf("%q is not all in %s", words, trace)
	}
	w.reports(code, words...)
}

// reports checks the log and the metrics for a refusal.
func (w *world) reports(code string, words ...string) {
	w.Helper()
	testenv.Eventually(w, fmt.Sprint(code, words, " in the log"), func() bool {
		return slices.ContainsFunc(strings.Split(w.amf.log(), "\n"), func(line string) bool { return hasAll(line, append(words, code)...) })
	})
	w.counts(code)
}

func (w *world) counts(code string) {
	w.Helper()
	testenv.Eventually(w, code+" in the metrics", func() bool { return w.amf.metric("amf_router_node_refusals_total", `"`+code+`"`) > 0 })
}

var anchorKey = regexp.MustCompile(`"k[sS]eaf":"(\w+)"`)

// hasNoKey looks for K, OPc and each K_SEAF.
func (w *world) hasNoKey(what, text string) {
	keys := []string{lab.SampleK, lab.SampleOPc}
	for _, e := range slices.Concat(w.seen("Confirm5GAKA"), w.seen("ContinueEAP")) {
		if match := anchorKey.FindSubmatch(e.Response.Body); match != nil {
			keys = append(keys, string(match[1]))
		}
	}
	text = strings.ToLower(text)
	if slices.ContainsFunc(keys, func(key string) bool { return strings.Contains(text, strings.ToLower(key)) }) {
		w.Errorf("there is a key in %s", what)
	}
}
