package nfclient

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/google/uuid"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// The Content-Ids of what we send.
const (
	n1ID = "n1"
	n2ID = "n2"
)

var (
	n1Ref = model.Ref(n1ID)
	n2Ref = model.Ref(n2ID)

	// The bodies that are sent most often need no encoding.
	n1OnlyJSON = []byte(`{"n1SmMsg":{"contentId":"` + n1ID + `"}}`)
	moDataJSON = []byte(`{"moData":{"contentId":"` + n1ID + `"}}`)
)

func n1Part(data []byte) sbi.Part { return sbi.Part{ID: n1ID, ContentType: sbi.MediaNAS, Data: data} }
func n2Part(data []byte) sbi.Part { return sbi.Part{ID: n2ID, ContentType: sbi.MediaNGAP, Data: data} }

// CreateSMContext makes an SM context. A success without a usable Location is
// an [nf.ErrUnusable]: without [nf.ErrRemoved] the SMF holds an orphan. An SMF
// that is overloaded, and has no message for the UE, gives [nf.ErrBusy].
func (c *Client) CreateSMContext(ctx context.Context, smf *nf.Instance, create *nf.CreateSMContext) (nf.SMAnswer, error) {
	b := getBuffers()
	defer b.free()
	text, err := encodeCreate(b, c.createData(create))
	if err != nil {
		return nf.SMAnswer{}, err
	}
	request := smfAPI.create(smf, "/sm-contexts")
	if smf.Source == nf.Delegated {
		request.Discovery = c.smfSearch(create)
	}
	request.Urgent = create.Subscriber.Priority || create.RequestType == nas.InitialEmergencyRequest || create.RequestType == nas.ExistingEmergencyPDUSession
	request.Incarnation = uint64(create.Incarnation)
	b.fill(&request, text, []sbi.Part{n1Part(create.N1)})

	response, err := c.do(ctx, &request)
	// The status says whether there is a context, whatever the body.
	answer, _ := smAnswer(&response)
	answer.Producer = producerOf(&request, &response)
	if err != nil && len(answer.N1) == 0 {
		return answer, turnedAway(&response, err)
	} else if err != nil {
		return answer, err
	}
	reference, err := c.created(ctx, smfAPI, &response, func(ctx context.Context, uri string) error {
		return c.ReleaseSMContext(ctx, nf.SMContext{SMF: smf.ID, Reference: nf.Reference(uri), Incarnation: create.Incarnation}, nf.ReleaseUnspecified)
	})
	answer.Reference = nf.Reference(reference)
	return answer, err
}

// UpdateSMContext passes on an N1 message, a report of the RAN or a release.
// The answer has a Reference only if sm's is to be replaced.
func (c *Client) UpdateSMContext(ctx context.Context, sm nf.SMContext, update *nf.UpdateSMContext) (nf.SMAnswer, error) {
	b := getBuffers()
	defer b.free()
	request := smfAPI.resource(http.MethodPost, "")
	request.Urgent = update.Subscriber.Priority
	if err := c.fillUpdate(b, &request, update); err != nil {
		return nf.SMAnswer{}, err
	}
	return c.operate(ctx, sm, "/modify", &request)
}

func (c *Client) fillUpdate(b *buffers, request *sbi.Request, update *nf.UpdateSMContext) (err error) {
	text := n1OnlyJSON
	if !isN1Only(update) {
		if text, err = b.encode(c.updateData(update)); err != nil {
			return err
		}
	}
	parts := make([]sbi.Part, 0, 2)
	if len(update.N1) > 0 {
		parts = append(parts, n1Part(update.N1))
	}
	if !update.Report.N2.IsZero() {
		parts = append(parts, n2Part(update.Report.N2.Data))
	}
	b.fill(request, text, parts)
	return nil
}

// ReleaseSMContext has the SMF drop a context without a word to the UE or the RAN.
func (c *Client) ReleaseSMContext(ctx context.Context, sm nf.SMContext, cause nf.ReleaseCause) error {
	b := getBuffers()
	defer b.free()
	text, err := b.encode(model.SmContextReleaseData{Cause: cause})
	if err != nil {
		return err
	}
	request := smfAPI.resource(http.MethodPost, "")
	b.fill(&request, text, nil)
	_, err = c.operate(ctx, sm, "/release", &request)
	return err
}

// SendMOData passes on a UE's CIoT user data.
func (c *Client) SendMOData(ctx context.Context, sm nf.SMContext, data []byte) (nf.SMAnswer, error) {
	b := getBuffers()
	defer b.free()
	request := smfAPI.resource(http.MethodPost, "")
	b.fill(&request, moDataJSON, []sbi.Part{n1Part(data)})
	return c.operate(ctx, sm, "/send-mo-data", &request)
}

// operate posts to an operation of an SM context, and after a 404 to that of
// its URN form.
func (c *Client) operate(ctx context.Context, sm nf.SMContext, operation string, request *sbi.Request) (nf.SMAnswer, error) {
	request.NFID, request.URL, request.Incarnation = sm.SMF, string(sm.Reference)+operation, uint64(sm.Incarnation)
	answer, err := c.exchangeSM(ctx, request, operation)
	if err == nil || !errors.Is(err, nf.ErrNotFound) || hasMessage(answer) {
		return answer, err
	}
	other, ok := urnForm(sm.Reference)
	if !ok {
		return answer, err
	}
	request.URL = string(other) + operation
	if answer, err = c.exchangeSM(ctx, request, operation); err == nil || hasMessage(answer) {
		answer.Reference = cmp.Or(answer.Reference, other)
	}
	return answer, err
}

// hasMessage reports an answer that only an SMF which knows the context can give.
func hasMessage(answer nf.SMAnswer) bool { return len(answer.N1) > 0 || !answer.N2.IsZero() }

// urnForm returns the form that free5GC wants of a reference that ends in a bare UUID.
func urnForm(reference nf.Reference) (nf.Reference, bool) {
	if !reference.EndsInUUID() || reference != reference.Canonical() {
		return "", false
	}
	last := strings.LastIndexByte(string(reference), '/') + 1
	return reference[:last] + "urn:uuid:" + reference[last:], true
}

func (c *Client) exchangeSM(ctx context.Context, request *sbi.Request, operation string) (nf.SMAnswer, error) {
	response, err := c.do(ctx, request)
	answer, unreadable := smAnswer(&response)
	if moved, ok := strings.CutSuffix(response.URL, operation); ok && response.Moved && len(moved) <= model.MaxURILength && (err == nil || hasMessage(answer)) {
		answer.Reference, answer.Producer = nf.Reference(moved), producerOf(request, &response)
	}
	return answer, cmp.Or(err, unreadable)
}

// smAnswer reads a success or an error, which carry N1 and N2 in the same way.
// A reference to a part that is not there counts as absent.
func smAnswer(response *sbi.Response) (nf.SMAnswer, error) {
	if len(response.Body) == 0 {
		return nf.SMAnswer{}, nil
	}
	var data model.SmContextUpdatedData
	body, err := decode(response, &data)
	if err != nil {
		return nf.SMAnswer{}, err
	}
	answer := nf.SMAnswer{N1: data.N1SmMsg.In(body), UserPlane: data.UpCnxState, Handover: data.HoState, RecoveryTime: data.RecoveryTime.Value()}
	if n2 := data.N2SmInfo.In(body); len(n2) > 0 {
		answer.N2 = nf.N2Info{Type: data.N2SmInfoType, Data: n2}
	}
	if max(len(answer.N1), len(answer.N2.Data)) > model.MaxPartSize {
		return nf.SMAnswer{}, unusable(response, fmt.Errorf("a part has more than %d octets", model.MaxPartSize))
	}
	if max(len(answer.N2.Type), len(answer.UserPlane), len(answer.Handover)) > model.MaxNameLength {
		return nf.SMAnswer{}, unusable(response, fmt.Errorf("a type or a state has more than %d bytes", model.MaxNameLength))
	}
	return answer, nil
}

// producerOf returns [nf.SMAnswer.Producer].
func producerOf(request *sbi.Request, response *sbi.Response) string {
	id := cmp.Or(producer(response.ProducerID), producer(response.TargetNFID))
	if id != "" || response.URL == request.URL || request.Discovery != nil && response.TargetAPIRoot == "" {
		return id
	}
	origin, _ := sbi.Origin(response.URL) // an unreadable one names nobody
	_, authority, _ := strings.Cut(origin, "://")
	return authority
}

// producer returns the instance ID in a 3gpp-Sbi-Producer-Id or -Target-Nf-Id,
// or "". Open5GS leaves out the "nfinst=".
func producer(header string) string {
	for field := range strings.SplitSeq(header, ";") {
		if id := strings.TrimPrefix(strings.TrimSpace(field), "nfinst="); id != "" && uuid.Validate(id) == nil {
			return id
		}
	}
	return ""
}
