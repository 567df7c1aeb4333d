package sim

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// ControlPath is where, below its apiRoot, an NF takes an [Order] by PUT, and
// shows its [Status] to a GET.
const ControlPath = "/amf-router-lab/v1/condition"

// maxControlSize bounds an order and a condition, in bytes.
const maxControlSize = 4 << 10

// Order tells a running NF how to misbehave. It replaces the one before, so the
// zero value heals. The fields are those of a [Fault], but for DieFor.
type Order struct {
	Delay     report.Duration `json:"delay,omitempty"`
	Hang      bool            `json:"hang,omitempty"`
	Status    int             `json:"status,omitempty"`
	Cause     string          `json:"cause,omitempty"`
	SMCause   uint8           `json:"sm_cause,omitempty"`
	Late      bool            `json:"late,omitempty"`
	Operation string          `json:"operation,omitempty"`
	Count     int             `json:"count,omitempty"`
	// DieFor is the argument of [Server.KillFor].
	DieFor report.Duration `json:"die_for,omitempty"`
}

// Status is how an NF is doing.
type Status struct {
	NF        nf.Type `json:"nf"`
	ID        string  `json:"id"`
	URL       string  `json:"url"`
	Resources int     `json:"resources"`
	Order     Order   `json:"order,omitzero"`
}

func (o Order) String() string {
	var parts []string
	add := func(applies bool, format string, value ...any) {
		if applies {
			parts = append(parts, strings.TrimSpace(fmt.Sprintf(format, value...)))
		}
	}
	add(o == Order{}, "healthy")
	add(o.DieFor > 0, "dead for %v", o.DieFor)
	add(o.Hang, "hangs")
	add(o.Delay > 0, "slow by %v", o.Delay)
	add(o.Status != 0, "refuses with %d %s", o.Status, o.Cause)
	add(o.SMCause != 0, "rejects sessions with %v", nas.SMCause(o.SMCause))
	add(o.Late, "in a transfer after its answer")
	add(o.Operation != "", "only %s", o.Operation)
	add(o.Count > 0, "for %d more requests", o.Count)
	return strings.Join(parts, ", ")
}

// Block implements [report.Item].
func (c Status) Block() report.Block {
	b := report.Block{Title: c.ID, Subtitle: c.Order.String(), Style: report.Good}
	if c.Order != (Order{}) {
		b.Style = report.Caution
	}
	b.Add("NF", fmt.Sprintf("%s at %s", c.NF, c.URL))
	b.Add("contexts", fmt.Sprint(c.Resources))
	return b
}

// SendOrder gives an order to the NF at an apiRoot, or with nil only asks how it is.
func SendOrder(ctx context.Context, client *http.Client, apiRoot string, order *Order) (condition Status, err error) {
	method, body := http.MethodGet, []byte(nil)
	if order != nil {
		method = http.MethodPut
		body, _ = json.Marshal(order) // its fields cannot fail
	}
	request, err := http.NewRequestWithContext(ctx, method, strings.TrimRight(apiRoot, "/")+ControlPath, bytes.NewReader(body))
	if err != nil {
		return condition, err
	}
	response, err := client.Do(request)
	if err != nil {
		return condition, fmt.Errorf("no simulator answers at %s: %w", apiRoot, errors.Unwrap(err))
	}
	defer response.Body.Close()
	body, _ = io.ReadAll(io.LimitReader(response.Body, maxControlSize)) // an NF that dies cuts off the end of the stream
	if response.StatusCode == http.StatusUnprocessableEntity {
		return condition, errors.New(report.Safe(string(bytes.TrimSpace(body))))
	}
	if json.Unmarshal(body, &condition) != nil || condition.NF == "" {
		return condition, fmt.Errorf("%s is no simulator: it answers %s", apiRoot, report.Safe(response.Status))
	}
	return condition, nil
}

func (s *Server) withControl(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch isControl := r.URL.Path == s.prefix+ControlPath; {
		case isControl && r.Method == http.MethodGet:
			s.showStatus(w, 0)
		case isControl && r.Method == http.MethodPut:
			s.applyOrder(w, r)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func (s *Server) applyOrder(w http.ResponseWriter, r *http.Request) {
	o, err := s.readOrder(http.MaxBytesReader(w, r.Body, maxControlSize))
	if err != nil {
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
		return
	}
	s.SetFault(Fault{
		Delay: time.Duration(o.Delay), Hang: o.Hang, Status: o.Status, Cause: o.Cause,
		SMCause: nas.SMCause(o.SMCause), Late: o.Late, Operation: o.Operation, Count: o.Count,
	})
	s.showStatus(w, o.DieFor)
	if o.DieFor > 0 {
		_ = http.NewResponseController(w).Flush() // a caller that has gone changes nothing
		go s.KillFor(time.Duration(o.DieFor))
	}
}

func (s *Server) readOrder(body io.Reader) (o Order, err error) {
	decoder := json.NewDecoder(body)
	decoder.DisallowUnknownFields()
	switch err := decoder.Decode(&o); {
	case err != nil:
		return o, fmt.Errorf("the order cannot be read: %w", err)
	case o.Delay < 0 || o.DieFor < 0 || o.Count < 0:
		return o, errors.New("a time or a count is negative")
	case o.Status != 0 && (o.Status < 400 || o.Status > 599):
		return o, fmt.Errorf("a refusal has a status from 400 to 599, not %d", o.Status)
	case o.Operation != "" && !slices.Contains(s.operations, o.Operation):
		return o, fmt.Errorf("%s has no operation %q, only %s", s.ID(), o.Operation, strings.Join(s.operations, ", "))
	case o.Late && (o.SMCause == 0 || o.Status != 0 || o.Cause != ""):
		return o, errors.New("a late reject follows a 201: it needs a 5GSM cause, and has no other status or cause")
	case o.SMCause == 0:
	case s.nfType != nf.SMF || o.Operation != "" && o.Operation != createOperation:
		return o, errors.New("only an SMF's " + createOperation + " can be rejected with a 5GSM cause")
	default:
		o.Operation = createOperation
	}
	return o, nil
}

// Status says how the NF is doing.
func (s *Server) Status() Status {
	f := s.Fault()
	return Status{NF: s.nfType, ID: s.ID(), URL: s.URL(), Resources: len(s.Resources()), Order: Order{
		Delay: report.Duration(f.Delay), Hang: f.Hang, Status: f.Status, Cause: f.Cause,
		SMCause: uint8(f.SMCause), Late: f.Late, Operation: f.Operation, Count: f.Count,
	}}
}

func (s *Server) showStatus(w http.ResponseWriter, dieFor report.Duration) {
	condition := s.Status()
	condition.Order.DieFor = dieFor
	body, _ := json.Marshal(condition) // its fields cannot fail
	sbi.Write(w, http.StatusOK, "application/json", body)
}
