package service_test

import (
	"slices"
	"strings"
	"testing"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func TestEachRedisSetUpWithPasswordFilesAndTLS(t *testing.T) {
	for _, setup := range []redistest.Setup{redistest.Standalone, redistest.Sentinel, redistest.Cluster} {
		t.Run(string(setup), func(t *testing.T) {
			t.Parallel()
			redis := redistest.New(t, redistest.Config{Setup: setup, ACL: true, TLS: true})
			section, err := redis.Section(testenv.Timeout)
			if err != nil {
				t.Fatal(err)
			}
			r := newSoleRig(t, neverTimesOut, "", "redis: "+string(section))
			ue := r.withSession(onlyHealthy, nil)
			r.forwarded(r.start(ue, modification))
			isStored := func() bool {
				keys, err := redis.Keys(t.Context())
				r.Must(err)
				return slices.ContainsFunc(keys, func(key string) bool { return strings.HasSuffix(key, ue) })
			}
			before := isStored()
			_, err = r.calls.DeleteUE(t.Context(), &pb.DeleteUERequest{UeId: ue})
			r.Must(err)
			if after := isStored(); !before || after {
				t.Errorf("the UE is in Redis before its deletion: %v, and after it: %v", before, after)
			}
		})
	}
}
