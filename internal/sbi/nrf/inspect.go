package nrf

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
)

// What is here only reads, and works on a client that does not run.

// IdentityPath is where a replica answers a GET with its [Identity], below the
// advertised apiRoot.
const IdentityPath = "/amf-router/v1/identity"

// Identity tells a router from whatever else may listen at an address.
type Identity struct {
	NFInstanceID string `json:"nfInstanceId"`
	// StoreID is the same on replicas that share their UEs, and on no other.
	StoreID string `json:"storeId,omitempty"`
	// Listen is the replica's sbi.listen.
	Listen string `json:"listen,omitempty"`
	// ConfigRefused is set while its configuration file is not the one in use.
	ConfigRefused bool `json:"configRefused,omitempty"`
}

// ErrNotRegistered says that the NRF has no profile with the router's instance ID.
var ErrNotRegistered = errors.New("the NRF does not know the router")

// Registered returns the apiRoots of the profile that the NRF holds for the
// router, the best first. The client must have an NRF.
func (c *Client) Registered(ctx context.Context) ([]string, error) {
	var profile nfProfile
	response, err := c.nrf.do(ctx, sbi.Request{Method: http.MethodGet, URL: instancePath(c.instanceID), Service: management}, &profile)
	switch {
	case response.Status == http.StatusNotFound:
		return nil, ErrNotRegistered
	case err != nil:
		return nil, err
	}
	service, err := profile.service(target{service: communication})
	if err != nil {
		return nil, fmt.Errorf("the router's profile: %w", err)
	}
	return profile.apiRoots(&service), nil
}

// IsNRF reports false if what answers has neither the NRF's list of NFs nor its
// search. The client must have an NRF.
func (c *Client) IsNRF(ctx context.Context) bool {
	for _, request := range []sbi.Request{
		{Method: http.MethodGet, Service: discovery, URL: searchPath + "?target-nf-type=SMF&requester-nf-type=" + ownType},
		{Method: http.MethodGet, Service: management, URL: strings.TrimSuffix(instancesPath, "/") + "?limit=1"},
	} {
		var answer map[string]json.RawMessage
		switch response, err := c.nrf.do(ctx, request, &answer); response.Status {
		case http.StatusNotFound, http.StatusMethodNotAllowed, http.StatusNotImplemented:
		case http.StatusBadRequest: // is what Open5GS's other NFs answer
		case http.StatusOK:
			if err == nil && len(answer) > 0 {
				return true
			}
		default:
			return true // for all that is known
		}
	}
	return false
}

// Search asks the NRF for the NFs of a type, which the directory then lists,
// and returns why it left profiles out. The client must have an NRF.
func (c *Client) Search(ctx context.Context, t nf.Type) (ignored []string, err error) {
	if c.registration != nil {
		c.registration.attempted.open() // Run may never be called
	}
	k := c.directory.cache(t)
	select {
	case <-k.searchUnlessRecent():
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.found.ignored, cmp.Or(k.err, k.found.incomplete)
}
