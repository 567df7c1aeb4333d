package nfclient

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"regexp"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
)

var emptyJSON = []byte("{}")

var imsi = regexp.MustCompile(`^imsi-\d{5,15}$`)

// ConnectToSMF returns the connection that requests to a URL take.
func (c *Client) ConnectToSMF(ctx context.Context, url string) (*sbi.Conn, error) {
	return c.transport.Connect(ctx, smfAPI.nfType, url)
}

// ProbeSMContext asks whether an SMF has a UE's SM context, by an update that
// changes nothing. With a connection, it takes no other. An error says that the
// answer, if there was one, shows neither.
func (c *Client) ProbeSMContext(ctx context.Context, conn *sbi.Conn, sm nf.SMContext, ue nf.UEID) (exists bool, err error) {
	request := emptyUpdate(conn)
	var response sbi.Response
	if sm.Reference.EndsInUUID() { // which has two forms, and is nobody else's
		_, err = c.operate(ctx, sm, "/modify", &request)
	} else {
		request.NFID, request.URL, request.Incarnation = sm.SMF, string(sm.Reference)+"/modify", uint64(sm.Incarnation)
		response, err = c.do(ctx, &request)
	}
	refusal, refused := errors.AsType[*nf.Refusal](err)
	switch {
	case err == nil, errors.Is(err, nf.ErrUnusable):
		return true, nil
	case errors.Is(err, nf.ErrNotFound):
		return false, nil
	case !refused || refusal.Foreign || refusal.Temporary() || refusal.Status == http.StatusUnauthorized:
		return false, err
	}
	// Open5GS refuses an empty update with the SUPI of the context as the detail.
	owner := response.Problem().Detail
	return !imsi.MatchString(owner) || owner == string(ue), nil
}

// PingSMF returns nil if an SMF gives any answer on a connection, or without one,
// on a connection that is verified for the incarnation.
func (c *Client) PingSMF(ctx context.Context, conn *sbi.Conn, origin string, incarnation nf.Incarnation) error {
	request := emptyUpdate(conn)
	request.URL, request.Incarnation = string(NoSMContext(origin))+"/modify", uint64(incarnation)
	if _, err := c.transport.Do(ctx, &request); err != nil {
		return fmt.Errorf("probing: %w", transportError(err))
	}
	return nil
}

// NoSMContext returns a reference below an apiRoot that no SMF is known to hand out.
func NoSMContext(apiRoot string) nf.Reference {
	return nf.Reference(apiRoot + smfAPI.root + "/sm-contexts/0")
}

func emptyUpdate(conn *sbi.Conn) sbi.Request {
	request := smfAPI.resource(http.MethodPost, "")
	request.ContentType, request.Body, request.Conn, request.Urgent = sbi.MediaJSON, emptyJSON, conn, true
	return request
}
