// Package doctor checks whether a configuration works in the network as it is
// now, and says what to change where it does not.
//
// It calls Redis and the NFs as the service would, but only reads: it stores
// nothing, and neither registers nor subscribes. Only a trial session, which has
// to be asked for, is real. Each wait is bounded by a time-out of the configuration.
package doctor

import (
	"cmp"
	"context"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/sbi/nfclient"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
	"github.com/amf-router/amf-router/internal/tools/remote"
)

// Options say what to check.
type Options struct {
	Config *routerconfig.Config
	// Service is where the router's gRPC API is, if it runs.
	Service remote.Endpoint
	// ServiceRequired makes it a failure if it does not answer there.
	ServiceRequired bool
	// SUPI, if not empty, is a subscriber whose sessions are tried.
	SUPI string
	// Trial has the running router set up those sessions, and release them.
	Trial bool
	// Now is the time at which certificates have to be valid.
	Now time.Time
}

// A checker is one run. Each check leaves what later ones need.
type checker struct {
	Options
	Report

	core *nrf.Client
	nfs  *nfclient.Client

	running      bool             // a router answers, by gRPC or on the SBI
	live         liveState        // what it has told
	advertised   bool             // it is the one at sbi.advertise
	subscription *nf.Subscription // of the SUPI, if it has a slice
	nrfUsable    bool             // discovery can be tried
	answering    nf.Static        // those of known that do
	known        nf.Static        // configured and discovered
}

// Run runs all checks.
func Run(ctx context.Context, o Options) Report {
	e := &checker{Options: o}
	for _, warning := range o.Config.Warnings {
		e.add(Finding{Check: CheckConfig, Status: Warning, Detail: warning})
	}
	e.checkService(ctx)
	e.checkRedis(ctx)
	e.checkTLSFiles()
	e.checkNode()
	if err := e.checkSBI(ctx); err != nil {
		e.add(Finding{Check: CheckConfig, Status: Failed, Detail: "no NF can be called: " + err.Error(), Fix: "correct that key, or the file that it names"})
	}
	if o.Trial {
		e.checkTrial(ctx)
	}
	e.Healthy = e.Count(Failed) == 0
	return e.Report
}

func (e *checker) checkSBI(ctx context.Context) error {
	cfg, log := e.Config, zap.NewNop()
	transport, err := cfg.SBI.NewTransport(log)
	if err != nil {
		return err
	}
	defer transport.Close()
	// With port 0 nothing is advertised yet, and nothing here tells an NF of it.
	options := cfg.NRFOptions(log)
	options.Advertise = cmp.Or(cfg.SBI.Advertise, "http://localhost")
	if e.core, err = nrf.New(transport, options); err != nil {
		return err
	}
	defer e.core.Close()
	e.nfs = nfclient.New(e.core.Transport(), cfg.AMF, cfg.SBI.Advertise)

	if err := e.checkAdvertised(ctx); err != nil {
		return err
	}
	if err := e.checkSCP(ctx); err != nil {
		return err
	}
	e.checkNRF(ctx)
	e.checkNFs(ctx)
	e.checkPeerCertificates(ctx)
	e.checkLoopback()
	if e.SUPI != "" {
		e.checkSubscriber(ctx)
	}
	return nil
}

// inParallel returns what f gives for each item, so that waits do not add up.
func inParallel[Item, Result any](items []Item, f func(Item) Result) []Result {
	results := make([]Result, len(items))
	var running sync.WaitGroup
	for i, item := range items {
		running.Go(func() { results[i] = f(item) })
	}
	running.Wait()
	return results
}
