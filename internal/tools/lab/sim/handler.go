package sim

import (
	"context"
	"encoding/json"
	"math"
	"net/http"
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// The Content-Ids of what the NFs send.
const (
	n1ID = "n1-message"
	n2ID = "n2-information"
)

const contextNotFound = "CONTEXT_NOT_FOUND"

// unknownOperation names, in an exchange, a request that is none of the NF's.
const unknownOperation = "unknown"

// request is one that an NF serves. The operation adds what it learns to the exchange.
type request struct {
	Exchange
	ctx   context.Context // ends with the NF, not with the caller's request
	http  *http.Request
	body  sbi.Body
	fault Fault
	// unreachable is set if the NF will not find the AMF that has sent it.
	unreachable bool
}

// message is a body to send. Its JSON refers to the parts that it has.
type message struct {
	json        any
	mediaType   string // of JSON alone, if that is not the usual one
	payloadType nas.PayloadContainerType
	payload     []byte
	n2          nf.N2Info
}

// reply is an operation's answer, and what the NF does next.
type reply struct {
	message
	status   int
	location string
	then     func(context.Context)
}

func answer(status int, value any) reply { return reply{status: status, message: message{json: value}} }

func problem(status int, cause string) reply {
	return answer(status, sbi.NewProblem(status, cause, ""))
}

func malformed(err error) reply {
	return answer(http.StatusBadRequest, sbi.NewProblem(http.StatusBadRequest, sbi.CauseInvalidMsgFormat, err.Error()))
}

func noContent() reply { return reply{status: http.StatusNoContent} }
func notFound() reply  { return problem(http.StatusNotFound, contextNotFound) }
func full() reply      { return problem(http.StatusServiceUnavailable, sbi.CauseInsufficientResources) }

func noSuchResource(*request) reply {
	return problem(http.StatusNotFound, sbi.CauseResourceURINotFound)
}

// withJSON makes an operation of one that takes the request's JSON.
func withJSON[T any](serve func(*request, *T) reply) func(*request) reply {
	return func(r *request) reply {
		var data T
		if err := model.Decode(r.body.JSON, &data); err != nil {
			return malformed(err)
		}
		return serve(r, &data)
	}
}

// carries notes the payload in a request, and returns it.
func (r *request) carries(t nas.PayloadContainerType, ref *model.RefToBinaryData) []byte {
	if data := ref.In(r.body); len(data) > 0 {
		r.Request.PayloadType, r.Request.Payload = t, data
	}
	return r.Request.Payload
}

func (m *message) encode() Content {
	content := Content{N2: m.n2.Type}
	if m.json == nil {
		return content
	}
	var body sbi.Body
	body.JSON, _ = json.Marshal(m.json) // the types of package model cannot fail
	if len(m.payload) > 0 {
		content.PayloadType, content.Payload = m.payloadType, m.payload
		body.Parts = append(body.Parts, sbi.Part{ID: n1ID, ContentType: sbi.MediaNAS, Data: m.payload})
	}
	if !m.n2.IsZero() {
		body.Parts = append(body.Parts, sbi.Part{ID: n2ID, ContentType: sbi.MediaNGAP, Data: m.n2.Data})
	}
	content.Type, content.Body = body.Encode()
	if _, isProblem := m.json.(*sbi.ProblemDetails); isProblem {
		content.Type = sbi.MediaProblem
	} else if m.mediaType != "" {
		content.Type = m.mediaType
	}
	return content
}

// route serves an operation. A wildcard {ue} in the pattern names the UE.
func (s *Server) route(pattern, operation string, serve func(*request) reply) {
	if operation != unknownOperation && !slices.Contains(s.operations, operation) {
		s.operations = append(s.operations, operation)
	}
	serve = s.inDialect(operation, serve)
	s.mux.HandleFunc(pattern, func(w http.ResponseWriter, hr *http.Request) {
		s.busy.Add(1)
		defer s.busy.Add(-1)
		r := &request{ctx: s.runOf(hr).ctx, http: hr, Exchange: Exchange{
			NF: s.nfType, NFID: s.ID(), Operation: operation, UE: nf.UEID(hr.PathValue("ue")),
			Start: time.Now(), Method: hr.Method, URL: hr.RequestURI,
		}}
		rp := s.respond(r, serve)
		r.Status, r.Location, r.Response = rp.status, rp.location, rp.encode()
		s.observe(&r.Exchange)
		if rp.status == 0 {
			panic(http.ErrAbortHandler)
		}
		write(w, &r.Exchange)
		if rp.then != nil {
			_ = http.NewResponseController(w).Flush() // a caller that has gone changes nothing
			s.later(r.ctx, rp.then)
		}
	})
}

// respond has the NF act on a request, as far as its fault lets it. A reply
// without a status is none.
func (s *Server) respond(r *request, serve func(*request) reply) reply {
	raw, refusal := sbi.ReadAll(r.http, sbi.MaxRequestSize)
	if refusal != nil {
		return answer(refusal.Status, refusal)
	}
	r.Request = Content{Type: r.http.Header.Get("Content-Type"), Body: raw}
	var err error
	if r.body, err = sbi.ParseBody(r.Request.Type, raw); err != nil && r.Request.Type != sbi.MediaForm {
		return malformed(err)
	}
	fault, replaced := s.faults.take(r.Operation)
	switch {
	case fault.Abort, fault.Hang && !pause(r.http.Context(), math.MaxInt64, replaced), !pause(r.ctx, fault.Delay, replaced):
		return reply{}
	case fault.Status != 0 && fault.SMCause == 0:
		return problem(fault.Status, fault.Cause)
	}
	r.fault = fault
	rp := serve(r)
	if !pause(r.ctx, fault.AnswerDelay, replaced) {
		return reply{}
	}
	return rp
}

func write(w http.ResponseWriter, e *Exchange) {
	if e.Location != "" {
		w.Header().Set("Location", e.Location)
	}
	if len(e.Response.Body) == 0 {
		w.WriteHeader(e.Status)
		return
	}
	sbi.Write(w, e.Status, e.Response.Type, e.Response.Body)
}

func (s *Server) observe(e *Exchange) {
	if s.options.Observe != nil {
		e.Took = time.Since(e.Start)
		s.options.Observe(*e)
	}
}
