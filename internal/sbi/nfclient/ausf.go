package nfclient

import (
	"context"
	"encoding/hex"
	"net/http"
	"strings"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// Authenticate asks for a challenge. It voids an earlier one for the same UE.
func (c *Client) Authenticate(ctx context.Context, ausf *nf.Instance, request nf.AuthenticationRequest) (nf.Challenge, error) {
	if request.SUPIOrSUCI == "" {
		return nf.Challenge{}, errNoSUPI
	}
	info := &model.AuthenticationInfo{SupiOrSuci: request.SUPIOrSUCI, ServingNetworkName: nf.ServingNetworkName(c.servingNetwork(request.PLMN))}
	meanings := challengeRefusals
	if r := request.Resynchronization; r != nil {
		info.ResynchronizationInfo = &model.ResynchronizationInfo{Rand: hex.EncodeToString(r.RAND[:]), Auts: hex.EncodeToString(r.AUTS[:])}
		meanings = resynchronizationRefusals
	}
	response, err := c.send(ctx, ausfAPI.create(ausf, "/ue-authentications", ausfSearch(request.SUPIOrSUCI)...), info)
	if err != nil {
		return nf.Challenge{}, turnedAway(&response, meanings.explain(err))
	}
	return c.challenge(ctx, &response)
}

// ausfSearch returns the parameter by which an SCP is to choose the AUSF.
func ausfSearch(supiOrSUCI string) []sbi.Param {
	const routingIndicator = 4 // suci-0-MCC-MNC-INDICATOR-...
	if !strings.HasPrefix(supiOrSUCI, "suci-") {
		return []sbi.Param{bySUPI(supiOrSUCI)}
	}
	if fields := strings.Split(supiOrSUCI, "-"); len(fields) > routingIndicator && fields[1] == "0" {
		return []sbi.Param{{Name: "routing-indicator", Value: fields[routingIndicator]}}
	}
	return nil
}

func (c *Client) challenge(ctx context.Context, response *sbi.Response) (nf.Challenge, error) {
	var made model.UEAuthenticationCtx
	if _, err := decode(response, &made); err != nil {
		return nf.Challenge{}, err
	}
	challenge, err := made.Value(c.read)
	if err != nil {
		return nf.Challenge{}, unusable(response, err)
	}
	if challenge.URI, err = c.resourceURI(ctx, ausfAPI, response, "/_links", challenge.URI); err != nil {
		return nf.Challenge{}, err
	}
	return challenge, nil
}

// Confirm5GAKA passes on a UE's RES*. Without one it tells the AUSF that the
// authentication has failed, and the error is [nf.ErrAuthenticationFailed].
func (c *Client) Confirm5GAKA(ctx context.Context, uri string, resStar []byte) (nf.AuthenticationResult, error) {
	var data model.ConfirmationData
	if len(resStar) > 0 {
		data.ResStar = new(hex.EncodeToString(resStar))
	}
	response, err := c.send(ctx, ausfAPI.resource(http.MethodPut, uri), &data)
	if err != nil {
		return nf.AuthenticationResult{}, confirmationRefusals.explain(err)
	}
	var verdict model.ConfirmationDataResponse
	if _, err := decode(&response, &verdict); err != nil {
		return nf.AuthenticationResult{}, err
	}
	if verdict.AuthResult = verdict.AuthResult.Normalize(c.read); verdict.AuthResult == model.AuthenticationFailure || data.ResStar == nil {
		return nf.AuthenticationResult{}, nf.ErrAuthenticationFailed
	}
	return c.authenticated(&response, verdict, uri)
}

// authenticated reads a verdict that is no failure.
func (c *Client) authenticated(response *sbi.Response, verdict model.ConfirmationDataResponse, uri string) (nf.AuthenticationResult, error) {
	if verdict.AuthResult != model.AuthenticationSuccess {
		return nf.AuthenticationResult{}, unusable(response, model.Incorrect("/authResult", "%.32q is neither success nor failure", verdict.AuthResult))
	}
	result := nf.AuthenticationResult{Authenticated: true, URI: uri}
	if err := model.DecodeHex("/kseaf", result.KSEAF[:], verdict.Kseaf); err != nil {
		return nf.AuthenticationResult{}, unusable(response, err)
	}
	if verdict.Supi != "" {
		var err error
		if result.SUPI, err = c.read.SUPI(verdict.Supi); err != nil {
			return nf.AuthenticationResult{}, unusable(response, model.Incorrect("/supi", "%v", err))
		}
	}
	return result, nil
}

// ContinueEAP passes on a UE's EAP response. With [nf.ErrAuthenticationFailed]
// the result has the EAP-Failure, if the AUSF sent one.
func (c *Client) ContinueEAP(ctx context.Context, uri string, eap []byte) (nf.AuthenticationResult, error) {
	response, err := c.send(ctx, ausfAPI.resource(http.MethodPost, uri), &model.EapSession{EapPayload: eap})
	if response.Status == http.StatusCreated { // free5GC's answer to a synchronization failure
		challenge, err := c.challenge(ctx, &response)
		return nf.AuthenticationResult{EAP: challenge.EAP, URI: challenge.URI}, err
	}
	var session model.EapSession
	_, unreadable := decode(&response, &session)
	badPacket := model.CheckEAP("/eapPayload", session.EapPayload)
	switch {
	case session.AuthResult == model.AuthenticationFailure && badPacket == nil: // free5GC may send it with 401
		return nf.AuthenticationResult{EAP: session.EapPayload}, nf.ErrAuthenticationFailed
	case session.AuthResult == model.AuthenticationFailure:
		return nf.AuthenticationResult{}, nf.ErrAuthenticationFailed
	case err != nil:
		return nf.AuthenticationResult{}, confirmationRefusals.explain(err)
	case unreadable != nil:
		return nf.AuthenticationResult{}, unreadable
	case badPacket != nil:
		return nf.AuthenticationResult{}, unusable(&response, badPacket)
	case session.AuthResult == model.AuthenticationSuccess:
		result, err := c.authenticated(&response, model.ConfirmationDataResponse{AuthResult: session.AuthResult, Supi: session.Supi, Kseaf: session.KSeaf}, uri)
		if err == nil {
			result.EAP = session.EapPayload
		}
		return result, err
	}
	if next := session.Links.Href(c.read, model.LinkEAPSession); next != "" {
		if uri, err = c.resourceURI(ctx, ausfAPI, &response, "/_links", next); err != nil {
			return nf.AuthenticationResult{}, err
		}
	}
	return nf.AuthenticationResult{EAP: session.EapPayload, URI: uri}, nil
}

// RemoveAuthentication has the AUSF and the UDM forget a result, if they keep
// it: free5GC's AUSF lacks the operation.
func (c *Client) RemoveAuthentication(ctx context.Context, uri string) error {
	if err := c.remove(ctx, ausfAPI.resource(http.MethodDelete, uri)); !hasStatus(err, http.StatusMethodNotAllowed, http.StatusNotImplemented) {
		return err
	}
	return nil
}
