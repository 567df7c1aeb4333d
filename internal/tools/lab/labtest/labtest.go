// Package labtest starts labs for tests: on each store, and with every SBI
// message checked against 3GPP's OpenAPI files where those are at hand.
package labtest

import (
	"context"
	"net/http"
	"os"
	"testing"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/sbi/sbitest"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// Store returns the settings of a store that is empty.
type Store func() config.Redis

// Memory is the store of a router without Redis.
func Memory() config.Redis { return config.Redis{} }

// EachStore runs a test with the memory store, and with Redis.
func EachStore(t *testing.T, test func(*testing.T, Store)) {
	t.Run("memory", func(t *testing.T) { test(t, Memory) })
	t.Run("redis", func(t *testing.T) {
		server := redistest.Plain(t)
		test(t, func() config.Redis {
			fresh := redistest.Fresh(server)
			return config.Redis{URL: config.NewSecret(fresh.URL), Prefix: fresh.Prefix, Timeout: fresh.Timeout}
		})
	})
}

// Context returns the test's, with a deadline that only a failing test meets.
func Context(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 2*testenv.Timeout)
	t.Cleanup(cancel)
	return ctx
}

// Example reads a configuration in examples/.
func Example(t testing.TB, name string) *routerconfig.Config {
	t.Helper()
	cfg, err := routerconfig.Load(testenv.InProject(t, "examples/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

// Start returns the lab of examples/lab.yaml on free ports, which stops with the test.
func Start(t testing.TB) *lab.Lab {
	t.Helper()
	return start(t, Example(t, "lab.yaml"), lab.Options{})
}

// StartChecked is [Start] for any configuration. If the OpenAPI files are at
// hand, an exchange that is invalid against them fails the test.
func StartChecked(t testing.TB, cfg *routerconfig.Config, o lab.Options) *lab.Lab {
	t.Helper()
	return start(t, cfg, checked(t, o))
}

// StartCoreChecked is [StartChecked] for the NFs alone. It gives cfg their URLs.
func StartCoreChecked(t testing.TB, cfg *routerconfig.Config, o lab.Options) *lab.Core {
	t.Helper()
	core, err := lab.StartCoreAnywhere(cfg, checked(t, o))
	testenv.Must(t, err)
	t.Cleanup(core.Close)
	return core
}

func checked(t testing.TB, o lab.Options) lab.Options {
	if o.Dialect == nil && (os.Getenv("AMF_ROUTER_SHARED") != "" || testenv.Strict()) { // a dialect is invalid on purpose
		validate(t, sbitest.Load(t), &o)
	}
	return o
}

func start(t testing.TB, cfg *routerconfig.Config, o lab.Options) *lab.Lab {
	t.Helper()
	l, err := lab.Start(Context(t), cfg, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := l.Close(); err != nil {
			t.Error(err)
		}
	})
	return l
}

// validate checks both halves of each exchange that has been answered.
func validate(t testing.TB, v *sbitest.Validator, o *lab.Options) {
	next := o.OnSBI
	o.OnSBI = func(e sim.Exchange) {
		if next != nil {
			next(e)
		}
		if e.Status == 0 || t.Context().Err() != nil {
			return
		}
		request := sbitest.Request{Method: e.Method, URL: e.URL, Header: header(e.Request.Type, ""), Body: e.Request.Body}
		err := v.Request(request)
		if err == nil {
			err = v.Response(request, sbitest.Response{Status: e.Status, Header: header(e.Response.Type, e.Location), Body: e.Response.Body})
		}
		if err != nil {
			t.Errorf("%s with %s is invalid: %v", e.Operation, e.NFID, err)
		}
	}
}

func header(contentType, location string) http.Header {
	h := http.Header{}
	for name, value := range map[string]string{"Content-Type": contentType, "Location": location} {
		if value != "" {
			h.Set(name, value)
		}
	}
	return h
}
