package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/tools/lab/load"
)

var slice = nas.NewSNSSAI(1, nas.NoSD)

const dnn nas.DNN = "internet"

const (
	node = "bench"
	// The stored UEs, and those that come and go for the establishments.
	firstResident, firstVisitor = "imsi-001010000000000", "imsi-001019000000000"
)

// routerConfig leaves all that bears on the cost at its default.
const routerConfig = `
plmn: {mcc: "001", mnc: "01"}
grpc: {listen: %q}
sbi: {listen: %q, engine: %q}
metrics: {listen: %q, pprof: %t}
redis: {url: %q}
smfs: [{id: smf-a, url: %q}]
`

// bed is the processes of a run.
type bed struct {
	settings
	processes
	out                 io.Writer
	smfURL              string
	relay, small, large *subject
	redisBytesPerUE     float64
}

// subject is a program that is measured.
type subject struct {
	*process.Process
	client  *client.Client
	ues     int
	redis   *redistest.Server // nil for the relay
	metrics string
}

func (b *bed) setUp(ctx context.Context) error {
	if err := b.startSMFAndRelay(ctx); err != nil {
		return err
	}
	fmt.Fprintf(b.out, "Registering %d UEs, with two sessions each.\n", b.fewUEs)
	few, err := b.startRedis(ctx)
	if err != nil {
		return err
	}
	if b.small, err = b.startRouter(ctx, few, b.fewUEs); err != nil {
		return err
	}
	if err := b.small.populate(ctx); err != nil {
		return err
	}
	fmt.Fprintf(b.out, "Storing %d UEs like them in another Redis.\n", b.manyUEs)
	many, err := b.startRedis(ctx)
	if err != nil {
		return err
	}
	if b.redisBytesPerUE, err = b.fill(ctx, few, many); err != nil {
		return fmt.Errorf("fill the large store: %w", err)
	}
	b.large, err = b.startRouter(ctx, many, b.manyUEs)
	return err
}

func (b *bed) startSMFAndRelay(ctx context.Context) error {
	var smf, relay string
	self, err := os.Executable()
	if err == nil {
		err = freeAddrs(&smf, &relay)
	}
	if err == nil {
		_, err = b.start(ctx, process.Listens(smf), exec.Command(self, smfRole, smf))
	}
	if err != nil {
		return err
	}
	b.smfURL, b.relay = "http://"+smf, &subject{ues: b.fewUEs}
	return b.startSubject(ctx, b.relay, relay, process.Listens(relay), self, relayRole, relay, b.smfURL)
}

func (b *bed) startRouter(ctx context.Context, redis *redistest.Redis, ues int) (*subject, error) {
	s := &subject{ues: ues, redis: redis.Masters(ctx)[0]}
	var grpc, sbi string
	if err := freeAddrs(&grpc, &sbi, &s.metrics); err != nil {
		return nil, err
	}
	path, err := b.writeFile("router.yaml", fmt.Sprintf(routerConfig, grpc, sbi, b.engine, s.metrics, b.profiles != "", redis.Options().URL, b.smfURL))
	if err != nil {
		return nil, err
	}
	return s, b.startSubject(ctx, s, grpc, isReady(s.metrics), b.binary, "serve", "--config", path)
}

func (b *bed) startSubject(ctx context.Context, s *subject, address string, ready func() bool, command ...string) (err error) {
	if s.Process, err = b.start(ctx, ready, exec.Command(command[0], command[1:]...)); err != nil {
		return err
	}
	if s.client, err = client.Dial(address); err == nil {
		b.onClose(func() { _ = s.client.Close() })
	}
	return err
}

// attach returns a generator for UEs of the subject. The caller closes it.
func (s *subject) attach(ctx context.Context, firstSUPI string, ues, inFlight int) (*load.Generator, error) {
	return load.Attach(ctx, s.client, load.Options{
		Node: node, UEs: ues, FirstSUPI: firstSUPI, SNSSAI: slice, DNN: dnn, TAC: 1, InFlight: inFlight, Timeout: 30 * time.Second,
	})
}

// populate gives the router its UEs by way of the API.
func (s *subject) populate(ctx context.Context) error {
	g, err := s.attach(ctx, firstResident, s.ues, busy)
	if err != nil {
		return err
	}
	defer g.Close()
	_, err = g.Register(ctx, nil)
	for session := load.KnownSession; session <= load.SecondSession && err == nil; session++ {
		_, err = g.Establish(ctx, session, nil)
	}
	return err
}
