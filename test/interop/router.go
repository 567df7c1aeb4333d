package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"sync"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/router/service"
)

const (
	nodeName     = "interop"
	pollInterval = 20 * time.Millisecond
)

// A router is the replica under test, with a node attached to it.
type router struct {
	service *service.Service
	client  *client.Client
	node    *client.Node
	detach  func()

	log    lockedBuffer
	events inbox[*pb.Event]
	calls  inbox[relay.Call]
	tally  tally
}

func startRouter(ctx context.Context, s *settings) (r *router, err error) {
	r = new(router)
	r.tally.calls, r.tally.counts = &r.calls, map[string]int{}
	if r.service, err = service.Start(ctx, s.config, service.Options{Log: &r.log, Observer: &r.tally}); err != nil {
		return nil, fmt.Errorf("starting the router: %w", err)
	}
	if r.client, err = client.Dial(r.service.GRPCAddr()); err != nil {
		return nil, err
	}
	r.node = r.client.NewNode(client.NodeOptions{Name: nodeName, Handle: func(_ context.Context, e *pb.Event) error {
		r.events.put(e)
		return nil
	}})
	ctx, cancel := context.WithCancel(ctx)
	var attached sync.WaitGroup
	attached.Go(func() { _ = r.node.Run(ctx) }) // its failure fails the next request
	r.detach = func() { cancel(); attached.Wait() }
	return r, nil
}

func (r *router) stop(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), stepTimeout)
	defer cancel()
	r.detach()
	_ = r.client.Close()
	return r.service.Shutdown(ctx)
}

// isRegistered reads the metric that an operator would.
func (r *router) isRegistered(ctx context.Context) bool {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+r.service.MetricsAddr()+"/metrics", nil)
	if err != nil {
		return false
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return false
	}
	defer response.Body.Close()
	text, _ := io.ReadAll(response.Body)
	return bytes.Contains(text, []byte("nrf_registered 1\n"))
}

// await polls until something holds.
func await(ctx context.Context, what string, holds func() bool) error {
	for !holds() {
		select {
		case <-time.After(pollInterval):
		case <-ctx.Done():
			return fmt.Errorf("waiting for %s: %w", what, ctx.Err())
		}
	}
	return nil
}

// An inbox keeps what has happened until a step takes it.
type inbox[T any] struct {
	mu    sync.Mutex
	items []T
}

func (b *inbox[T]) put(item T) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.items = append(b.items, item)
}

func (b *inbox[T]) clear() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.items = nil
}

// take waits for the first item that matches.
func (b *inbox[T]) take(ctx context.Context, what string, matches func(T) bool) (item T, err error) {
	err = await(ctx, what, func() bool {
		b.mu.Lock()
		defer b.mu.Unlock()
		i := slices.IndexFunc(b.items, matches)
		if i >= 0 {
			item, b.items = b.items[i], slices.Concat(b.items[:i], b.items[i+1:])
		}
		return i >= 0
	})
	return item, err
}

type lockedBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *lockedBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

// A tally sums up the router's calls to NFs, and hands each to an inbox.
type tally struct {
	relay.NopObserver
	calls *inbox[relay.Call]

	mu       sync.Mutex
	counts   map[string]int // by operation
	failures error
}

func (t *tally) Called(_ context.Context, call relay.Call) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.counts[call.Operation]++
	if call.Err != nil {
		t.failures = errors.Join(t.failures, fmt.Errorf("%s: %w", call.Operation, call.Err))
	}
	t.calls.put(call)
}

func (t *tally) read() (counts map[string]int, failures error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return maps.Clone(t.counts), t.failures
}
