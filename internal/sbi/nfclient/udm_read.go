package nfclient

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/lenient"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

var udmAPIVersion1 = api{udmAPI.nfType, udmAPI.service, "/nudm-sdm/v1"}

// errNull is how SD-Core's UDM says that it has no data.
var errNull = errors.New("answered 200 with null")

// sdmDeviation returns how a UDM wants to be asked, and whether that is known.
func (c *Client) sdmDeviation(udm *nf.Instance) (lenient.Deviation, bool) {
	stored, known := c.sdmDeviations.Load(udm.URL)
	deviation, _ := stored.(lenient.Deviation)
	return deviation, known
}

func sdmRequest(deviation lenient.Deviation, method string, udm *nf.Instance, supi, resource string) sbi.Request {
	a := udmAPI
	if deviation == lenient.SDMVersion1 {
		a = udmAPIVersion1
	}
	return a.request(method, udm, "/"+model.Segment(supi)+resource, bySUPI(supi))
}

func (c *Client) udmRequest(method string, udm *nf.Instance, supi, resource string) sbi.Request {
	deviation, _ := c.sdmDeviation(udm)
	return sdmRequest(deviation, method, udm, supi, resource)
}

// get reads once more after a 500 without a body, which free5GC's UDM gives
// now and then when its own request for a token fails.
func (c *Client) get(ctx context.Context, request sbi.Request, into any) error {
	response, err := c.do(ctx, &request)
	if response.Status == http.StatusInternalServerError && len(response.Body) == 0 {
		response, err = c.do(ctx, &request)
	}
	if err == nil && string(bytes.TrimSpace(response.Body)) == "null" {
		return errNull
	} else if err == nil {
		_, err = decode(&response, into)
	}
	return err
}

// getForPLMN reads what a subscriber has in a serving network. Until a UDM has
// answered one such read, "no data" may mean that it wants to be asked in another way.
func (c *Client) getForPLMN(ctx context.Context, udm *nf.Instance, supi string, plmn nas.PLMN, resource string, into any) error {
	read := func(deviation lenient.Deviation) error {
		id := jsonText(model.PlmnID(plmn))
		if deviation == lenient.PLMNAsDigitsOnly {
			id = plmn.MCC + plmn.MNC
		}
		return c.get(ctx, sdmRequest(deviation, http.MethodGet, udm, supi, resource+"?plmn-id="+url.QueryEscape(id)), into)
	}
	deviation, known := c.sdmDeviation(udm)
	err := read(deviation)
	if other := suspectedDeviation(err); !known && other != "" && read(other) == nil {
		c.read.Tolerate(other)
		deviation, err = other, nil
	}
	if err != nil {
		return fmt.Errorf("%s: %w", resource[1:], err)
	}
	if !known {
		c.sdmDeviations.Store(udm.URL, deviation)
	}
	return nil
}

func suspectedDeviation(err error) lenient.Deviation {
	switch refusal, ok := errors.AsType[*nf.Refusal](err); {
	case errors.Is(err, errNull):
		return lenient.PLMNAsDigitsOnly
	case !ok || refusal.Status != http.StatusNotFound:
	case refusal.Foreign:
		return lenient.SDMVersion1
	case refusal.Cause == "USER_NOT_FOUND":
		return lenient.PLMNAsDigitsOnly
	}
	return ""
}
