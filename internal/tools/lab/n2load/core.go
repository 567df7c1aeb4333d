package n2load

import (
	"context"
	"fmt"
	"math"
	"net"
	"net/http"
	"net/netip"
	"strconv"
	"sync"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// core is the NFs, and what they have heard.
type core struct {
	lab.Core
	nrf *sim.Server

	mu      sync.Mutex
	calls   map[string]int // by operation
	waiting map[nf.UEID]waiter
}

// update is what an UpdateSMContext carries. With neither, it changes the user plane's state.
type update struct {
	n1 bool
	n2 nf.N2Type
}

// waiter waits for an update at the SMF.
type waiter struct {
	update
	status chan int
}

func startCore(o Options) (*core, error) {
	subscription := nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: o.SNSSAI, Default: true, DNNs: []nas.DNN{o.DNN}, DefaultDNN: o.DNN}}}
	starters := []func(sim.Options) (sim.NF, error){
		func(at sim.Options) (sim.NF, error) { return sim.StartNRF(at) },
		func(at sim.Options) (sim.NF, error) { return sim.StartAUSF(at, o.TAI.PLMN, lab.SampleCredentials) },
		func(at sim.Options) (sim.NF, error) { return sim.StartUDM(at, subscription) },
		func(at sim.Options) (sim.NF, error) { return sim.StartPCF(at) },
		func(at sim.Options) (sim.NF, error) {
			at.Slices = []nf.SliceCoverage{{SNSSAI: o.SNSSAI, DNNs: []nas.DNN{o.DNN}}}
			return sim.StartSMF(at, sim.SMFPolicy{CounterReferences: true}) // as Open5GS's does
		},
	}
	first, err := netip.ParseAddrPort(o.NRF)
	if err != nil || first.Addr().IsUnspecified() || int(first.Port())+len(starters)-1 > math.MaxUint16 {
		return nil, fmt.Errorf("the NRF's place %q is not an IP address that the AMF can reach, and the first of %d ports", o.NRF, len(starters))
	}
	c, network := &core{calls: map[string]int{}, waiting: map[nf.UEID]waiter{}}, new(sim.Network)
	for i, start := range starters {
		port := int(first.Port())
		if port != 0 {
			port += i
		}
		started, err := start(sim.Options{
			Listen: net.JoinHostPort(first.Addr().String(), strconv.Itoa(port)), Routers: []string{o.SBI}, Network: network, Observe: c.observe,
		})
		if err != nil {
			c.Close()
			return nil, err
		}
		c.All = append(c.All, started.Base())
	}
	c.nrf = c.All[0]
	return c, nil
}

func (c *core) observe(e sim.Exchange) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.calls[e.Operation]++
	if w, ok := c.waiting[e.UE]; ok && e.Operation == "UpdateSMContext" && w.update == (update{len(e.Request.Payload) > 0, e.Request.N2}) {
		delete(c.waiting, e.UE)
		w.status <- e.Status
	}
}

// takeCalls returns those since it was last called.
func (c *core) takeCalls() (calls map[string]int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	calls, c.calls = c.calls, map[string]int{}
	return calls
}

// expect calls provoke, and waits until the SMF has taken an update for the UE.
func (c *core) expect(ctx context.Context, ue nf.UEID, wanted update, provoke func() error) (err error) {
	w := waiter{wanted, make(chan int, 1)}
	c.mu.Lock()
	c.waiting[ue] = w
	c.mu.Unlock()
	if err = provoke(); err == nil {
		select {
		case status := <-w.status:
			if status != http.StatusOK && status != http.StatusNoContent {
				return fmt.Errorf("the SMF has answered the AMF's update with status %d", status)
			}
			return nil
		case <-ctx.Done():
			err = fmt.Errorf("no update has reached the SMF: %w", ctx.Err())
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.waiting, ue)
	return err
}
