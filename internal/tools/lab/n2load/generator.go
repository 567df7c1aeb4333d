// Package n2load puts any AMF under load: it is the gNBs and UEs in front of it, and the
// NRF, AUSF, UDM, PCF and SMF behind it. Since it sees both sides, a procedure lasts until
// its last message has arrived on either. It also reads what the AMF's processes spend.
package n2load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap/n2"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/load"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
)

// Bounds of a generator.
const (
	MaxUEs  = 1_000_000
	MaxGNBs = 1000
)

const (
	// probeTimeout bounds one try at an AMF that may not yet have found its NFs, and probePause follows it.
	probeTimeout = 5 * time.Second
	probePause   = 250 * time.Millisecond
)

// Options describe the network round an AMF.
type Options struct {
	// N2 is where the AMF takes gNBs, and SBI its apiRoot: the only place that the NFs call.
	N2, SBI string
	// NRF is the HOST:PORT of the NRF. The AUSF, UDM, PCF and SMF have the next four ports; with port 0, any.
	NRF string

	GNBs   int
	TAI    nas.TAI
	SNSSAI nas.SNSSAI
	DNN    nas.DNN
}

// Generator is that network. Its methods must not be called concurrently.
type Generator struct {
	Options
	// PIDs are the AMF's processes, if their cost is to be read.
	PIDs []int

	core      *core
	gnbs      []*ngran.GNB
	violation atomic.Pointer[ngran.Violation] // the first
	storm     atomic.Pointer[storm]           // while there is one
}

// Start starts the NFs. The caller closes the generator.
func Start(o Options) (*Generator, error) {
	if _, err := n2.ParseAddr(o.N2); err != nil {
		return nil, err
	}
	if o.GNBs < 1 || o.GNBs > MaxGNBs {
		return nil, fmt.Errorf("the number of gNBs must be from 1 to %d", MaxGNBs)
	}
	core, err := startCore(o)
	if err != nil {
		return nil, err
	}
	return &Generator{Options: o, core: core}, nil
}

// NRFURL returns what the AMF is to have as its NRF.
func (g *Generator) NRFURL() string { return g.core.nrf.URL() }

// Close drops the gNBs, and stops the NFs.
func (g *Generator) Close() {
	for _, gnb := range g.gnbs {
		gnb.Close()
	}
	g.core.Close()
}

// Connect connects the gNBs, and returns once a UE with that SUPI has been through every
// procedure. It tries until ctx ends, since the AMF may have yet to start, or to find the NRF.
func (g *Generator) Connect(ctx context.Context, supi string) (algorithms string, err error) {
	if _, err := g.number(supi, 1); err != nil {
		return "", err
	}
	for {
		if algorithms, err = g.probe(ctx, supi); err == nil {
			g.violation.Store(nil)
			return algorithms, nil
		}
		select {
		case <-time.After(probePause):
		case <-ctx.Done():
			return "", fmt.Errorf("the AMF at %s serves no UE: %w", g.N2, err)
		}
	}
}

func (g *Generator) probe(ctx context.Context, supi string) (algorithms string, err error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), probeTimeout)
	defer cancel()
	for len(g.gnbs) < g.GNBs {
		gnb, err := ngran.Connect(ctx, g.N2, ngran.GNBConfig{
			ID: uint32(1 + len(g.gnbs)), TAI: g.TAI, Slices: []nas.SNSSAI{g.SNSSAI},
			OnViolation: func(v *ngran.Violation) { g.violation.CompareAndSwap(nil, v) },
			Observe:     func(uplink bool, e ngran.Event) { g.storm.Load().observe(uplink, e) },
		})
		if err != nil {
			return "", err
		}
		g.gnbs = append(g.gnbs, gnb)
	}
	ue := g.newUE(0, supi)
	for _, p := range Procedures {
		if err := errors.Join(g.perform(ctx, p, ue), g.core.Settle(ctx)); err != nil {
			return "", fmt.Errorf("%s: %w", p, err)
		}
		state := ue.State()
		algorithms = cmp.Or(algorithms, fmt.Sprintf("%v, %v", state.Integrity, state.Ciphering))
	}
	return algorithms, nil
}

// NewUEs returns UEs that are not registered, spread over the gNBs. Their SUPIs count up from first.
func (g *Generator) NewUEs(first string, n int) ([]*ngran.UE, error) {
	supis, err := g.number(first, n)
	if err != nil {
		return nil, err
	}
	ues := make([]*ngran.UE, n)
	for i := range ues {
		ues[i] = g.newUE(i, supis.Nth(i))
	}
	return ues, nil
}

func (g *Generator) newUE(i int, supi string) *ngran.UE {
	return g.gnbs[i%len(g.gnbs)].NewUE(ngran.UEConfig{SUPI: supi, USIM: lab.SampleUSIM})
}

// CheckUEs reports why [Generator.NewUEs] would fail.
func (o *Options) CheckUEs(first string, n int) error {
	_, err := o.number(first, n)
	return err
}

func (o *Options) number(first string, n int) (load.SUPIs, error) {
	if n < 1 || n > MaxUEs {
		return 0, fmt.Errorf("the number of UEs must be from 1 to %d", MaxUEs)
	}
	supis, err := load.NumberFrom(first, n)
	if err != nil {
		return 0, err
	}
	for _, supi := range []string{first, supis.Nth(n - 1)} {
		if plmn := o.TAI.PLMN; !strings.HasPrefix(supi, "imsi-"+plmn.MCC+plmn.MNC) {
			return 0, fmt.Errorf("%s is no subscriber of the PLMN %v", supi, plmn)
		}
	}
	return supis, nil
}

// CollectSeldom has this process spend memory to save CPU time, of which the AMF may need all.
// An operator's GOGC takes its place.
func CollectSeldom() (undo func()) {
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	const percent = 400
	before := debug.SetGCPercent(percent)
	return func() { debug.SetGCPercent(before) }
}
