package main

// What the runs of a whole AMF share.

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os/exec"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/tools/lab/load"
	"github.com/amf-router/amf-router/internal/tools/lab/n2load"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
)

// wholeAMFRun is one whose flags have been parsed.
type wholeAMFRun func(context.Context, *site) (figures, error)

// wholeAMFRuns add their flags, by their names.
var wholeAMFRuns = map[string]func(*flag.FlagSet) wholeAMFRun{"peers": peersRun, "storm": stormRun, "scale": scaleRun}

// site is where such a run takes place.
type site struct {
	processes
	binary string
	gnbs   int
	out    io.Writer
}

func runWholeAMF(ctx context.Context, name string, args []string, out io.Writer) error {
	s, flags := &site{out: out}, flag.NewFlagSet("bench "+name, flag.ExitOnError)
	flags.StringVar(&s.binary, "binary", "bin/amf-router", "our AMF")
	flags.IntVar(&s.gnbs, "gnbs", 4, "the number of gNBs")
	run := wholeAMFRuns[name](flags)
	_ = flags.Parse(args) // it exits on an error
	defer n2load.CollectSeldom()()
	defer s.close()
	figures, err := run(ctx, s)
	if err != nil {
		return s.withLogs(err)
	}
	return figures.write(out)
}

const (
	algorithms = "NIA2, NEA2"
	// startTime is how long an AMF may take until it serves a UE.
	startTime = 30 * time.Second
	// firstIMSI is 001 01 0000000000.
	firstIMSI load.SUPIs = 1_01_0000000000
)

var (
	tai = nas.TAI{PLMN: nas.PLMN{MCC: "001", MNC: "01"}, TAC: 1}
	// closedLoop is the pace at which CPU time is measured, and flood the fastest.
	closedLoop = load.Pace{InFlight: light, Timeout: 30 * time.Second}
	flood      = load.Pace{InFlight: busy, Timeout: closedLoop.Timeout}
	// measured are the procedures that have targets.
	measured = []n2load.Procedure{n2load.Registration, n2load.Establishment, n2load.Message, n2load.ServiceRequest}
)

// wholeAMF is an AMF, with gNBs and NFs of its own.
type wholeAMF struct {
	*n2load.Generator
	name    string
	sbi, n2 string // a HOST:PORT and a path
	used    int    // SUPIs

	// Ours has these. Its Redis is the last of the PIDs.
	redis   *redistest.Redis
	metrics map[string]string // HOST:PORT, by the name of the process
}

// newAMF starts the NFs, and then has launch start the AMF.
func (s *site) newAMF(ctx context.Context, name string, launch func(context.Context, *wholeAMF) error) (_ *wholeAMF, err error) {
	ctx, cancel := context.WithTimeout(ctx, startTime)
	defer cancel()
	a := &wholeAMF{name: name, metrics: map[string]string{}, used: 1}
	if err := freeAddrs(&a.sbi); err != nil {
		return nil, err
	}
	if a.n2, err = s.newPath("n2.sock"); err != nil {
		return nil, err
	}
	options := n2load.Options{N2: "unix://" + a.n2, SBI: "http://" + a.sbi, NRF: "127.0.0.1:0", GNBs: s.gnbs, TAI: tai, SNSSAI: slice, DNN: dnn}
	if a.Generator, err = n2load.Start(options); err != nil {
		return nil, err
	}
	s.onClose(a.Close)
	var chosen string
	if err = launch(ctx, a); err == nil {
		chosen, err = a.Connect(ctx, firstIMSI.Nth(0))
	}
	if err == nil && chosen != algorithms {
		err = fmt.Errorf("it has chosen %s, not %s", chosen, algorithms)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return a, nil
}

// newUEs returns some that the AMF has never seen.
func (a *wholeAMF) newUEs(n int) ([]*ngran.UE, error) {
	a.used += n
	return a.NewUEs(firstIMSI.Nth(a.used-n), n)
}

// run fails if a single procedure does.
func (a *wholeAMF) run(ctx context.Context, p n2load.Procedure, ues []*ngran.UE, pace load.Pace) (*n2load.Result, error) {
	result, err := a.Run(ctx, p, ues, pace, nil)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", a.name, err)
	}
	return result, nil
}

// amfConfig leaves all that bears on the cost at its default, but for the log's level.
const amfConfig = `
plmn: {mcc: "001", mnc: "01"}
ngap: {listen: [%q], tacs: [1], slices: [1], integrity: [NIA2], ciphering: [NEA2], network_name: Bench}
nrf: {url: %q}
sbi: {listen: %q}
grpc: {listen: %q}
metrics: {listen: %q, pprof: true}
node: {metrics_listen: %q}
redis: {url: %q}
log: {level: error}
`

// startOurs starts a build of amf-router and its Redis, with node and router in one process or apart.
func (s *site) startOurs(ctx context.Context, name, binary string, apart bool) (*wholeAMF, error) {
	return s.newAMF(ctx, name, func(ctx context.Context, a *wholeAMF) (err error) {
		var grpc, metrics, nodeMetrics string
		if err := freeAddrs(&grpc, &metrics, &nodeMetrics); err != nil {
			return err
		}
		if a.redis, err = s.startRedis(ctx); err != nil {
			return err
		}
		config, err := s.writeFile("amf.yaml", fmt.Sprintf(amfConfig, a.N2, a.NRFURL(), a.sbi, grpc, metrics, nodeMetrics, a.redis.Options().URL))
		start := func(name, metrics string, args ...string) {
			if err == nil {
				a.metrics[name] = metrics
				err = s.startPart(ctx, a, isReady(metrics), exec.Command(binary, append(args, "--config", config)...))
			}
		}
		if apart {
			start("router", metrics, "serve", "--router-only")
			start("node", nodeMetrics, "node", "--addr", grpc)
		} else {
			start("amf", metrics, "serve")
		}
		a.PIDs = append(a.PIDs, a.redis.Masters(ctx)[0].PID())
		return err
	})
}

// startPart starts one of an AMF's processes.
func (s *site) startPart(ctx context.Context, a *wholeAMF, ready func() bool, cmd *exec.Cmd) error {
	child, err := s.start(ctx, ready, cmd)
	if err == nil {
		a.PIDs = append(a.PIDs, child.PID())
	}
	return err
}

// turn is what one AMF has done in a round.
type turn map[n2load.Procedure]*n2load.Result

// inTurns has UEs go through all procedures. Each is measured at one AMF right after the other, and
// the round says which begins. All rounds have the same SUPIs: Open5GS keeps the UEs that have
// deregistered, and counts them all whenever it adds one.
func inTurns(ctx context.Context, amfs []*wholeAMF, round, ues int, pace func(n2load.Procedure) load.Pace) (map[*wholeAMF]turn, error) {
	turns, crowds := map[*wholeAMF]turn{}, map[*wholeAMF][]*ngran.UE{}
	for _, a := range amfs {
		crowd, err := a.NewUEs(firstIMSI.Nth(a.used), ues)
		if err != nil {
			return nil, err
		}
		turns[a], crowds[a] = turn{}, crowd
	}
	for _, p := range n2load.Procedures {
		for i := range amfs {
			a := amfs[(round+i)%len(amfs)]
			result, err := a.run(ctx, p, crowds[a], pace(p))
			if err != nil {
				return nil, err
			}
			turns[a][p] = result
		}
	}
	return turns, nil
}

func always(pace load.Pace) func(n2load.Procedure) load.Pace {
	return func(n2load.Procedure) load.Pace { return pace }
}

// showRound prints the CPU times of a round, of which the first is the warm-up.
func (s *site) showRound(round int, amfs []*wholeAMF, turns map[*wholeAMF]turn) {
	line := fmt.Sprintf("Round %d, µs of CPU", round)
	if round == 0 {
		line = "Warm-up, µs of CPU"
	}
	for _, a := range amfs {
		line += "; " + a.name
		for _, p := range measured {
			line += fmt.Sprintf(" %.0f", turns[a][p].CPU)
		}
	}
	fmt.Fprintln(s.out, line)
}
