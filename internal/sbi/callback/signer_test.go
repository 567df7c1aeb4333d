package callback_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi/callback"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

const ue = "imsi-001010000000001"

func uriOf(t *testing.T, s *callback.Signer, kind nf.Callback, id nf.UEID) string {
	t.Helper()
	uri, err := s.URI(t.Context(), "http://amf", kind, id)
	testenv.Must(t, err)
	return uri
}

// admit calls a URI as a UAS-NF's callback.
func admit(t *testing.T, s *callback.Signer, uri string, gavePlain bool) error {
	err := errors.New("no route")
	mux := http.NewServeMux()
	for _, pattern := range []string{model.UAVNotificationPath, model.Signed(model.UAVNotificationPath)} {
		mux.HandleFunc(pattern, func(_ http.ResponseWriter, r *http.Request) {
			err = s.Admit(r, nf.UAVCallback, nf.UEID(r.PathValue("ueContextId")), func(context.Context, nf.UEID, nf.Callback) (bool, error) { return gavePlain, nil })
		})
	}
	mux.ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(t.Context(), http.MethodPost, uri, nil))
	return err
}

func TestOnlyWhatWasHandedOutIsAdmitted(t *testing.T) {
	s := callback.NewSigner(nil, false)
	signed, plain := uriOf(t, s, nf.UAVCallback, ue), uriOf(t, nil, nf.UAVCallback, ue)
	for name, c := range map[string]struct {
		signer    *callback.Signer
		uri       string
		gavePlain bool
		want      error
	}{
		"signed":                    {s, signed, false, nil},
		"an awkward name":           {s, uriOf(t, s, nf.UAVCallback, "nai-a/b?c"), false, nil},
		"another UE's signature":    {s, strings.Replace(signed, ue, ue+"2", 1), true, callback.ErrUnknown},
		"another kind's":            {s, strings.Replace(uriOf(t, s, nf.SDMCallback, ue), "sdm-change", "uav-authentication", 1), true, callback.ErrUnknown},
		"another deployment's":      {callback.NewSigner(nil, false), signed, true, callback.ErrUnknown},
		"plain, and given":          {s, plain, true, nil},
		"plain, and not given":      {s, plain, false, callback.ErrUnknown},
		"plain, without checks":     {nil, plain, false, nil},
		"signed, without checks":    {nil, signed, false, nil},
		"of one that does not sign": {s, uriOf(t, callback.NewSigner(nil, true), nf.UAVCallback, ue), true, nil},
	} {
		if err := admit(t, c.signer, c.uri, c.gavePlain); !errors.Is(err, c.want) {
			t.Errorf("%s: %s got %v, want %v", name, c.uri, err, c.want)
		}
	}
}

func TestProcessesShareTheKey(t *testing.T) {
	redis := redistest.New(t, redistest.Config{ACL: true})
	options := redistest.Fresh(redis.Options())
	conn := redistest.Open(t, options)
	first := callback.NewSigner(conn, false)
	uri := uriOf(t, first, nf.UAVCallback, ue)
	testenv.Must(t, admit(t, callback.NewSigner(redistest.Open(t, options), false), uri, false))

	testenv.Must(t, redis.Flush(t.Context()))
	testenv.Must(t, conn.Ping(t.Context()))
	testenv.Must(t, admit(t, first, uri, false))
	testenv.Must(t, admit(t, callback.NewSigner(redistest.Open(t, options), false), uri, false))
}

// NFs keep their URIs across upgrades.
func TestSignaturesStayAsTheyAre(t *testing.T) {
	redis := redistest.New(t, redistest.Config{})
	testenv.Must(t, redis.Masters(t.Context())[0].Do(t.Context(), "hset", fmt.Sprintf("amf:{%d}:secrets", redisconn.ShardOf("callbacks")), "callbacks", "key").Err())
	options := redis.Options()
	options.Timeout = testenv.Timeout
	const want = "http://amf/namf-callback/v1/signed/a8a22309fe58d09b00721d15f8633dda/ue-contexts/" + ue + "/am-policy"
	if got := uriOf(t, callback.NewSigner(redistest.Open(t, options), false), nf.AMPolicyCallback, ue); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
