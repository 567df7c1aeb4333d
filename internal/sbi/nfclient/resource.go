package nfclient

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/lenient"
)

// resourceURI reads a URI in the answer to a POST, so that one which could
// never be called is not stored.
func (c *Client) resourceURI(ctx context.Context, a api, response *sbi.Response, field, text string) (string, error) {
	if text == "" {
		return "", unusable(response, errors.New("it gave no "+field))
	}
	uri, err := c.read.Resource(text, response.URL)
	if err == nil {
		if err = c.transport.Check(ctx, a.nfType, uri); err != nil {
			err = fmt.Errorf("%.100q: %w", text, err)
		}
	}
	if err != nil {
		return "", unusable(response, errors.New(field+" "+withoutSecrets(err.Error())))
	}
	return uri, nil
}

// created returns the URI of what an NF has made. If its Location is unusable,
// the resource is removed again, where that shows its ID.
func (c *Client) created(ctx context.Context, a api, response *sbi.Response, remove func(ctx context.Context, uri string) error) (string, error) {
	uri, err := c.resourceURI(ctx, a, response, "Location", response.RawLocation)
	if err == nil {
		return uri, nil
	}
	if leftover := lenient.Leftover(response.RawLocation, response.URL); leftover != "" && remove(ctx, leftover) == nil {
		return "", fmt.Errorf("%w; %w", err, nf.ErrRemoved)
	}
	return "", err
}

// remove deletes a resource, unless it is gone already.
func (c *Client) remove(ctx context.Context, request sbi.Request) error {
	response, err := c.do(ctx, &request)
	if response.Status == http.StatusNotFound {
		return nil
	}
	return err
}
