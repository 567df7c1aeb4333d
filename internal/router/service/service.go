// Package service puts one replica together from a configuration: the store,
// the relay, the three listeners and the telemetry. It holds no logic but the
// order in which those start and stop.
package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/logging"
	"github.com/amf-router/amf-router/internal/platform/version"
	"github.com/amf-router/amf-router/internal/router/failures"
	"github.com/amf-router/amf-router/internal/router/grpcapi"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/router/restarts"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/telemetry"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/callback"
	"github.com/amf-router/amf-router/internal/sbi/nfclient"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

// taskWait lets a sound NF answer before a change of state does, and is all that a hung one costs it.
const taskWait = 100 * time.Millisecond

// Options is what a configuration does not say. The zero value logs nothing.
type Options struct {
	// Log is where the log goes, as text unless JSONLog is set.
	Log     io.Writer
	JSONLog bool
	// ConfigPath is the file to reload from when it changes.
	ConfigPath string
	// Reload has that file read at once.
	Reload <-chan os.Signal
	// Observer hears the relay too, after the service's own telemetry.
	Observer relay.Observer
	// StartNode, if set, starts an NGAP node in the same process.
	StartNode NodeStarter
}

// Service is a running replica.
type Service struct {
	config     *routerconfig.Config // as it was at the start
	level      zap.AtomicLevel
	log        *zap.Logger
	logs       *telemetry.Logs
	metrics    *telemetry.Metrics
	flows      *telemetry.Flows
	failures   *failures.Log
	lastReload atomic.Pointer[reloadResult] // nil until the file has changed

	storage  storage
	memoryID string           // names the storage if there is no Redis
	signer   *callback.Signer // nil unless tokens are verified
	core     *nrf.Client
	relay    *relay.Relay
	node     Node // nil if the router runs alone

	grpcListener, sbiListener, metricsListener net.Listener
	advertise                                  string
	grpc                                       *grpcapi.Server
	sbi                                        *sbi.Server
	probes                                     *http.Server

	loops       []func(context.Context) // started once everything is built
	running     sync.WaitGroup
	stopLoops   context.CancelFunc
	closers     []func()
	stopping    atomic.Bool
	nodeStopped sync.Once
	failed      chan error
}

// Start returns once the listeners are up. Neither Redis nor any NF need be.
// The context bounds only the start; end the service with [Service.Shutdown].
func Start(ctx context.Context, cfg *routerconfig.Config, o Options) (*Service, error) {
	s := &Service{config: cfg, level: zap.NewAtomicLevel(), metrics: telemetry.NewMetrics(version.String()), failed: make(chan error, 1)}
	s.log = logging.New(cmp.Or[io.Writer](o.Log, io.Discard), logging.Options{Level: s.level, JSON: o.JSONLog, MaskSUPI: cfg.Log.MaskSUPI})
	s.logs = telemetry.NewLogs(s.log)
	steps := []func() error{
		s.listen, s.openStorage, s.connectToNFs,
		func() error { return s.buildRelay(ctx, o.Observer) },
		s.buildGRPCServer, func() error { return s.startNode(ctx, o.StartNode) }, s.buildSBIServer, s.buildProbes,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			s.close()
			return nil, err
		}
	}
	s.apply(cfg)
	if o.ConfigPath != "" {
		s.loops = append(s.loops, func(ctx context.Context) { cfg.Watch(ctx, o.ConfigPath, o.Reload, s.reload) })
	}
	s.run(context.WithoutCancel(ctx))
	return s, nil
}

func (s *Service) listen() error {
	for _, l := range []struct {
		key, address string
		listener     *net.Listener
	}{
		{"grpc.listen", s.config.GRPC.Listen, &s.grpcListener},
		{"sbi.listen", s.config.SBI.Listen, &s.sbiListener},
		{"metrics.listen", s.config.Metrics.Listen, &s.metricsListener},
	} {
		listener, err := net.Listen("tcp", l.address)
		if err != nil {
			return fmt.Errorf("%s: %w", l.key, err)
		}
		*l.listener = listener
		s.onClose(func() { _ = listener.Close() })
	}
	s.advertise = cmp.Or(s.config.SBI.Advertise, s.config.SBI.APIRoot(s.sbiListener.Addr().String()))
	return nil
}

func (s *Service) buildRelay(ctx context.Context, extra relay.Observer) error {
	cfg := s.config
	flows := telemetry.NewFlows(s.storage.records, replicaName(), func(ue nf.UEID) bool { return !s.relay.TracedUntil(ue).IsZero() })
	s.flows = flows
	flows.NFs = s.core.Directory()
	s.failures = failures.New(replicaName(), s.storage.redis)
	observers := telemetry.Observers{s.metrics, s.logs, flows, telemetry.Failures{Log: s.failures}}
	if cfg.Tracing.OTLPEndpoint != "" {
		spans, err := s.exportSpans(ctx)
		if err != nil {
			return err
		}
		observers = append(observers, spans)
	}
	if extra != nil {
		observers = append(observers, extra)
	}
	nfs := nfclient.New(s.core.Transport(), cfg.AMF, s.advertise).WithSigner(s.signer)
	var prober restarts.Prober
	if cfg.SMFRestart.Probe {
		prober = nfs
	}
	s.relay = relay.New(relay.Options{
		Store: s.storage.records, Overrides: s.storage.records, Journal: s.storage.records, Outbox: s.storage.outbox,
		NFs: nfs, Directory: s.core.Directory(), Prober: prober, BehindSCP: cfg.SBI.SCP.URL != "",
		Observer: observers, CallTimeout: cfg.SBI.Timeout, TaskWait: taskWait, SignsCallbacks: s.signer.Signs(),
		Limits: relay.Limits{
			UplinksInFlight: cfg.Limits.UplinksInFlight, MaxUEs: cfg.Limits.MaxUEs,
			WaitingDownlinks: cfg.Limits.WaitingDownlinks, WaitingBytes: cfg.Limits.WaitingBytes,
			PagingTimeout: cfg.Limits.PagingTimeout, EventAge: cfg.Limits.EventAge, NodeAbsence: cfg.Limits.NodeAbsence,
			SessionEndRate: cfg.SMFRestart.Rate, SMFDoubt: cfg.SMFRestart.DoubtLimit,
		},
	})
	s.loops = append(s.loops, s.relay.Run, flows.Run, s.failures.Run)
	return nil
}

func (s *Service) exportSpans(ctx context.Context) (*telemetry.Spans, error) {
	const lastExport = 2 * time.Second
	spans, err := telemetry.NewSpans(ctx, telemetry.SpanOptions{
		Endpoint: s.config.Tracing.OTLPEndpoint, SampleRatio: s.config.Tracing.SampleRatio,
		Version: version.String(), MaskSUPI: s.config.Log.MaskSUPI, Logs: s.logs,
	})
	if err != nil {
		return nil, fmt.Errorf("tracing.otlp_endpoint: %w", err)
	}
	s.onClose(func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), lastExport)
		defer cancel()
		_ = spans.Shutdown(ctx)
	})
	return spans, nil
}

func (s *Service) run(ctx context.Context) {
	ctx, s.stopLoops = context.WithCancel(ctx)
	s.serve("gRPC", func() error { return s.grpc.Serve(s.grpcListener) })
	s.serve("SBI", func() error { return s.sbi.Serve(s.sbiListener) })
	s.serve("metrics", func() error { return s.probes.Serve(s.metricsListener) })
	for _, loop := range s.loops {
		s.running.Go(func() { loop(ctx) })
	}
	s.log.Info("serving", zap.String("version", version.String()), zap.String("grpc", s.GRPCAddr()), zap.String("sbi", s.SBIURL()),
		zap.String("metrics", s.MetricsAddr()), zap.String("instance_id", s.config.AMF.InstanceID))
}

func (s *Service) serve(name string, serve func() error) {
	go func() {
		if err := serve(); err != nil && !s.stopping.Load() {
			select {
			case s.failed <- fmt.Errorf("the %s server stopped: %w", name, err):
			default:
			}
		}
	}()
}

// GRPCAddr returns the address that NGAP nodes and operators dial.
func (s *Service) GRPCAddr() string { return s.grpcListener.Addr().String() }

// SBIURL returns the apiRoot that NFs are given.
func (s *Service) SBIURL() string { return s.advertise }

// MetricsAddr returns the address of /metrics and the probes.
func (s *Service) MetricsAddr() string { return s.metricsListener.Addr().String() }

// Wait serves until the context ends or a listener fails, and then shuts down
// as the configuration says.
func (s *Service) Wait(ctx context.Context) (err error) {
	select {
	case <-ctx.Done():
		s.stopping.Store(true)
		s.log.Info("stopping", zap.Duration("delay", s.config.Shutdown.Delay))
		time.Sleep(s.config.Shutdown.Delay) // for load balancers to see that /readyz has turned
	case err = <-s.failed:
	case err = <-s.nodeFailed():
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.config.Shutdown.Timeout)
	defer cancel()
	return errors.Join(err, s.Shutdown(ctx))
}

// Shutdown finishes the work in progress, and cuts it off if the context ends
// first. Nodes go first: their creates still need the SMFs' callbacks.
func (s *Service) Shutdown(ctx context.Context) error {
	s.stopping.Store(true)
	err := errors.Join(s.stopNode(ctx), s.grpc.Shutdown(ctx), s.sbi.Shutdown(ctx))
	s.stopLoops()
	s.running.Wait()
	s.close()
	if err != nil {
		return fmt.Errorf("requests were cut off: %w", err)
	}
	s.log.Info("stopped")
	return nil
}

func (s *Service) onClose(f func()) { s.closers = append(s.closers, f) }

func (s *Service) close() {
	for _, f := range slices.Backward(s.closers) {
		f()
	}
	s.closers = nil
}

// replicaName is the host's name, which on Kubernetes is the pod's.
func replicaName() string {
	name, _ := os.Hostname() // a trace can do without
	return name
}
