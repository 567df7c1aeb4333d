// Package nfclient makes an AMF's calls to other network functions, a file
// per NF, over package sbi.
//
// A failure is one of three things. It matches [nf.ErrNotSent] if the NF cannot
// have acted. It holds an [*nf.Refusal] if the NF answered with an error. Any
// other error leaves open what the NF did. Errors hold no identity and no key.
//
// Nothing is sent twice, except to the other form of an SM context's reference
// or to the UDM's registration after a 404, and a read of the UDM after a bare
// 500 or in another form.
package nfclient

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"sync"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/callback"
	"github.com/amf-router/amf-router/internal/sbi/lenient"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// Client calls NFs in the name of one AMF. It is safe for concurrent use.
type Client struct {
	transport *sbi.Client
	amf       nf.AMF
	guami     *model.Guami
	root      model.AMFRoot
	signer    *callback.Signer
	read      *lenient.Reader

	sdmDeviations sync.Map // by the URL of each UDM that has answered
}

// New returns a client whose callback URIs lie below advertise.
func New(transport *sbi.Client, amf nf.AMF, advertise string) *Client {
	return &Client{transport: transport, amf: amf, guami: model.NewGuami(amf), root: model.NewAMFRoot(advertise), read: transport.Lenient()}
}

// WithSigner has the callback URIs signed, and returns the client. Call it before any other method.
func (c *Client) WithSigner(signer *callback.Signer) *Client {
	c.signer = signer
	return c
}

func (c *Client) callbackURI(ctx context.Context, kind nf.Callback, ue nf.UEID) (string, error) {
	uri, err := c.signer.URI(ctx, c.root, kind, ue)
	if err != nil {
		return "", fmt.Errorf("%w: %w", nf.ErrNotSent, err)
	}
	return uri, nil
}

// An api is one service of one type of NF, named as the NRF names them.
type api struct{ nfType, service, root string }

var (
	smfAPI  = api{"SMF", "nsmf-pdusession", model.NsmfPDUSession}
	smsfAPI = api{"SMSF", "nsmsf-sms", model.NsmsfSMS}
	udmAPI  = api{"UDM", "nudm-sdm", model.NudmSDM}
	uecmAPI = api{"UDM", "nudm-uecm", model.NudmUECM}
	ausfAPI = api{"AUSF", "nausf-auth", model.NausfAuth}
	pcfAPI  = api{"PCF", "npcf-am-policy-control", model.NpcfAMPolicyControl}
	uasAPI  = api{"NEF", "nnef-authentication", model.NnefAuthentication}
)

// resource returns a request to a URI that the NF has handed out.
func (a api) resource(method, uri string) sbi.Request {
	return sbi.Request{Method: method, URL: uri, NFType: a.nfType, Service: a.service}
}

// request returns a request to a path of an instance's API. An SCP that is to
// choose the instance is told the search parameters.
func (a api) request(method string, to *nf.Instance, path string, search ...sbi.Param) sbi.Request {
	request := a.resource(method, strings.TrimRight(to.URL, "/")+a.root+path)
	request.NFID = to.ID
	if to.Source == nf.Delegated {
		request.Discovery = append([]sbi.Param{}, search...)
	}
	return request
}

// create returns a POST to a collection, which an overloaded NF is spared.
func (a api) create(to *nf.Instance, collection string, search ...sbi.Param) sbi.Request {
	request := a.request(http.MethodPost, to, collection, search...)
	request.NewWork = true
	return request
}

// buffers hold the body of one request at a time.
type buffers struct {
	text    bytes.Buffer
	encoder *json.Encoder
	wire    []byte
}

// maxPooledSize keeps the rare large body from staying in memory.
const maxPooledSize = 16 << 10

var bufferPool = sync.Pool{New: func() any {
	b := new(buffers)
	b.encoder = json.NewEncoder(&b.text)
	b.encoder.SetEscapeHTML(false)
	return b
}}

func getBuffers() *buffers { return bufferPool.Get().(*buffers) }

func (b *buffers) free() {
	if b.text.Cap()+cap(b.wire) <= maxPooledSize {
		bufferPool.Put(b)
	}
}

// encode returns JSON that is valid until the next call.
func (b *buffers) encode(value any) ([]byte, error) {
	b.text.Reset()
	if err := b.encoder.Encode(value); err != nil {
		return nil, fmt.Errorf("%w: encoding the request: %w", nf.ErrNotSent, err)
	}
	return bytes.TrimSuffix(b.text.Bytes(), []byte("\n")), nil
}

// fill gives request a body that is valid until the buffers are freed.
func (b *buffers) fill(request *sbi.Request, text []byte, parts []sbi.Part) {
	var contentType string
	contentType, b.wire = sbi.Body{JSON: text, Parts: parts}.Append(b.wire[:0])
	request.ContentType, request.Body = cmp.Or(request.ContentType, contentType), b.wire
}

// do sends a request. The response is valid with a refusal too.
func (c *Client) do(ctx context.Context, request *sbi.Request) (sbi.Response, error) {
	response, err := c.transport.Do(ctx, request)
	switch {
	case err != nil:
		return sbi.Response{}, transportError(err)
	case !response.OK():
		return response, statusError(&response)
	}
	return response, nil
}

// send is do with value as the JSON of the body.
func (c *Client) send(ctx context.Context, request sbi.Request, value any, parts ...sbi.Part) (sbi.Response, error) {
	b := getBuffers()
	defer b.free()
	text, err := b.encode(value)
	if err != nil {
		return sbi.Response{}, err
	}
	b.fill(&request, text, parts)
	return c.do(ctx, &request)
}

// decode reads the JSON of a response. An empty one leaves into as it is.
func decode(response *sbi.Response, into any) (sbi.Body, error) {
	body, err := response.Parse()
	if err == nil && len(body.JSON) > 0 && string(body.JSON) != "{}" {
		err = model.Decode(body.JSON, into)
	}
	if err != nil {
		return sbi.Body{}, unusable(response, err)
	}
	return body, nil
}
