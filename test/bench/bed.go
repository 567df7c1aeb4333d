package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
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
	out                 io.Writer
	smfURL              string
	relay, small, large *subject
	redisBytesPerUE     float64
	closers             []func()
}

// subject is a program that is measured.
type subject struct {
	*process.Process
	client  *client.Client
	ues     int
	redis   *redistest.Server // nil for the relay
	metrics string
}

func (b *bed) onClose(f func()) { b.closers = append(b.closers, f) }

func (b *bed) close() {
	for _, f := range slices.Backward(b.closers) {
		f()
	}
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

func freeAddrs(addresses ...*string) (err error) {
	for i := 0; i < len(addresses) && err == nil; i++ {
		*addresses[i], err = process.FreeAddr()
	}
	return err
}

func (b *bed) startSMFAndRelay(ctx context.Context) error {
	var smf, relay string
	self, err := os.Executable()
	if err == nil {
		err = freeAddrs(&smf, &relay)
	}
	if err == nil {
		_, err = b.start(ctx, process.Listens(smf), self, smfRole, smf)
	}
	if err != nil {
		return err
	}
	b.smfURL, b.relay = "http://"+smf, &subject{ues: b.fewUEs}
	return b.startSubject(ctx, b.relay, relay, process.Listens(relay), self, relayRole, relay, b.smfURL)
}

func (b *bed) startRedis(ctx context.Context) (*redistest.Redis, error) {
	redis, err := redistest.Start(ctx, redistest.Config{})
	if err == nil {
		b.onClose(redis.Close)
	}
	return redis, err
}

func (b *bed) startRouter(ctx context.Context, redis *redistest.Redis, ues int) (*subject, error) {
	s := &subject{ues: ues, redis: redis.Masters(ctx)[0]}
	var grpc, sbi string
	if err := freeAddrs(&grpc, &sbi, &s.metrics); err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "amf-router-bench")
	if err != nil {
		return nil, err
	}
	b.onClose(func() { _ = os.RemoveAll(dir) })
	path := filepath.Join(dir, "config.yaml")
	config := fmt.Appendf(nil, routerConfig, grpc, sbi, b.engine, s.metrics, b.profiles != "", redis.Options().URL, b.smfURL)
	if err := os.WriteFile(path, config, 0o600); err != nil {
		return nil, err
	}
	return s, b.startSubject(ctx, s, grpc, process.Answers("http://"+s.metrics+"/readyz"), b.binary, "serve", "--config", path)
}

func (b *bed) startSubject(ctx context.Context, s *subject, address string, ready func() bool, command ...string) (err error) {
	if s.Process, err = b.start(ctx, ready, command...); err != nil {
		return err
	}
	if s.client, err = client.Dial(address); err == nil {
		b.onClose(func() { _ = s.client.Close() })
	}
	return err
}

// start runs a program. Its log goes to a file, which is shown if it does not come up.
func (b *bed) start(ctx context.Context, ready func() bool, command ...string) (*process.Process, error) {
	log, err := os.CreateTemp("", "amf-router-bench")
	if err != nil {
		return nil, err
	}
	defer os.Remove(log.Name())
	defer log.Close()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stderr = log
	child, err := process.Start(cmd)
	if err != nil {
		return nil, err
	}
	b.onClose(child.Kill)
	if err := child.Await(ctx, ready); err != nil {
		text, _ := os.ReadFile(log.Name())
		return nil, fmt.Errorf("%w\n%s", err, text)
	}
	return child, nil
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
