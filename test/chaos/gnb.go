package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

const (
	// gnbCount gives each node two, between which UEs are handed over.
	gnbCount = 2 * nodeCount
	tac      = 1
)

// gnb is one association to its node after another.
type gnb struct {
	number  int
	node    *program
	link    link
	address string
	current atomic.Pointer[association]
}

type association struct {
	*ngran.GNB
	gnb     *gnb
	process ledger.NodeProcess
}

func (a *association) isLost() bool {
	select {
	case <-a.Lost():
		return true
	default:
		return false
	}
}

func (w *world) startGNBs(ctx context.Context) error {
	for i := range gnbCount {
		path, node := filepath.Join(w.sockets, fmt.Sprint("gnb-", i+1)), w.nodes[i%nodeCount]
		g := &gnb{number: i, node: node, address: "unix://" + path, link: link{network: "unixpacket", server: node.n2}}
		if err := g.link.listen(ctx, path); err != nil {
			return err
		}
		if err := w.connect(ctx, g); err != nil {
			return err
		}
		w.gnbs = append(w.gnbs, g)
	}
	return nil
}

func (w *world) connect(ctx context.Context, g *gnb) error {
	running := g.node.running.Load()
	if running == nil {
		return errors.New("the node is down")
	}
	connected, err := ngran.Connect(ctx, g.address, ngran.GNBConfig{
		ID: uint32(g.number + 1), TAI: nas.TAI{PLMN: plmn, TAC: tac}, Slices: []nas.SNSSAI{slice},
		OnViolation: func(v *ngran.Violation) {
			w.ledger.Violated(ledger.ProtocolBroken, "%v, at %s", v, time.Now().Format(timeFormat))
		},
	})
	if err == nil {
		context.AfterFunc(ctx, connected.Close)
		g.current.Store(&association{connected, g, ledger.NodeProcess(running.PID())})
	}
	return err
}

// keepConnected replaces each association that is lost, and has the gNB's UEs camp on the new one.
func (w *world) keepConnected(ctx context.Context, g *gnb) {
	const retry = 200 * time.Millisecond
	for {
		lost := g.current.Load()
		<-lost.Lost()
		for pause(ctx, retry) && w.connect(ctx, g) != nil {
			continue
		}
		if ctx.Err() != nil {
			return
		}
		for _, u := range w.everyUE {
			u.campAgain(g)
		}
	}
}
