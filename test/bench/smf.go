package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"sync/atomic"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

const smfRole = "smf"

// The SMF numbers its contexts, as Open5GS does. That costs a router more than
// UUIDs do, since it has to claim each number.
const firstReference = 10_000_000

func reference(smfURL string, number int64) string {
	return fmt.Sprintf("%s%s/sm-contexts/%d", smfURL, model.NsmfPDUSession, number)
}

// instantSMF accepts every session, answers all else with 204, and keeps nothing.
// Unlike the lab's SMF it does not read what it need not, so that it leaves the
// processors to the programs that are measured.
type instantSMF struct {
	url      string
	client   *sbi.Client // calls loopback only
	contexts atomic.Int64
}

func serveSMF(ctx context.Context, address string) error {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return err
	}
	smf := &instantSMF{url: "http://" + address}
	if smf.client, err = sbi.NewClient(sbi.Options{UserAgent: "SMF"}); err != nil {
		return err
	}
	server := sbi.NewServer(smf, sbi.ServerOptions{})
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	return server.Serve(listener)
}

func (smf *instantSMF) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if !strings.HasSuffix(r.URL.Path, "/sm-contexts") {
		_, _ = io.Copy(io.Discard, r.Body)
		w.WriteHeader(http.StatusNoContent)
		return
	}
	body, problem := sbi.ReadBody(r)
	var create createData
	if problem != nil || len(body.Parts) != 1 || json.Unmarshal(body.JSON, &create) != nil {
		w.WriteHeader(http.StatusBadRequest)
		return
	}
	w.Header().Set("Location", reference(smf.url, firstReference+smf.contexts.Add(1)))
	sbi.Write(w, http.StatusCreated, sbi.MediaJSON, []byte("{}"))
	go func() {
		if err := smf.accept(create, body.Parts[0].Data); err != nil {
			log.Println("the accept was not taken:", err)
		}
	}()
}

// createData is what the SMF needs of an SmContextCreateData.
type createData struct {
	SUPI      nf.UEID `json:"supi"`
	StatusURI string  `json:"smContextStatusUri"`
}

const acceptJSON = `{"n1MessageContainer":{"n1MessageClass":"SM","n1MessageContent":{"contentId":"5gnas-sm"}},` +
	`"n2InfoContainer":{"n2InformationClass":"SM","smInfo":{"pduSessionId":%[1]d,` +
	`"n2InfoContent":{"ngapIeType":"PDU_RES_SETUP_REQ","ngapData":{"contentId":"ngap-sm"}}}},"pduSessionId":%[1]d}`

// accept sends the N1N2MessageTransfer to the router that made the create.
func (smf *instantSMF) accept(create createData, n1 []byte) error {
	request, ok := payload.DecodeSM(n1)
	router, _, found := strings.Cut(create.StatusURI, "/namf-")
	if !ok || !found {
		return errors.New("the create has no 5GSM message, or no status URI")
	}
	accept := request.Reply(nas.SMEstablishmentAccept)
	accept.Address, accept.SNSSAI, accept.DNN = netip.AddrFrom4([4]byte{10, 45, 0, 2}), slice, dnn
	transfer := sbi.Request{Method: http.MethodPost, URL: model.NewAMFRoot(router).Transfer(create.SUPI)}
	transfer.ContentType, transfer.Body = sbi.Body{JSON: fmt.Appendf(nil, acceptJSON, request.PDUSessionID), Parts: []sbi.Part{
		{ID: "5gnas-sm", ContentType: sbi.MediaNAS, Data: accept.Encode()},
		{ID: "ngap-sm", ContentType: sbi.MediaNGAP, Data: payload.N2(nf.N2SetupRequest).Data},
	}}.Encode()
	response, err := smf.client.Do(context.Background(), &transfer)
	if err == nil && !response.OK() {
		err = fmt.Errorf("status %d: %s", response.Status, response.Body)
	}
	return err
}
