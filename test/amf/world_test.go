package amf

import (
	"context"
	"os"
	"regexp"
	"strings"
	"sync"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// example is the configuration that every story begins with.
const example = "amf.yaml"

var slice1, videoSlice = nas.NewSNSSAI(1, nas.NoSD), nas.NewSNSSAI(1, 2)

// object is a part of a configuration.
type object = map[string]any

// world is an AMF with the lab's NFs, and one gNB in TAC 1.
type world struct {
	testing.TB
	*lab.Core
	ctx       context.Context
	dir, grpc string
	config    *routerconfig.Config
	settings  object
	client    *client.Client
	programs  []*program
	amf       *program // the first with a node
	gnb       *ngran.GNB

	mu        sync.Mutex
	exchanges []sim.Exchange
	gnbs, ues int
}

// story is a test in a world of its own.
type story struct {
	name string
	with object // settings by their paths, such as "ngap.ciphering"
	play func(*world)
}

// playAll plays each story with the state in memory, and in Redis.
func playAll(t *testing.T, stories ...story) {
	t.Parallel()
	t.Run("memory", func(t *testing.T) { play(t, func() object { return nil }, stories) })
	t.Run("redis", func(t *testing.T) { playOnRedis(t, stories...) })
}

func playOnRedis(t *testing.T, stories ...story) {
	server := redistest.Plain(t)
	play(t, func() object { return object{"url": server.URL, "prefix": redistest.Fresh(server).Prefix} }, stories)
}

func play(t *testing.T, redis func() object, stories []story) {
	for _, s := range stories {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			w := newWorld(t, redis(), s.with)
			w.serve()
			s.play(w)
			w.hasNoKey("the metrics", w.amf.scrape())
		})
	}
}

// newWorld starts the NFs, whose exchanges are recorded, and checked against the OpenAPI files.
func newWorld(t testing.TB, redis, with object) *world {
	return newWorldOf(t, redis, with, func(w *world) *lab.Core {
		return labtest.StartCoreChecked(t, w.config, lab.Options{OnSBI: w.record})
	})
}

func newWorldOf(t testing.TB, redis, with object, startCore func(*world) *lab.Core) *world {
	w := &world{TB: t, config: labtest.Example(t, example)}
	get(binary())(w)
	w.ctx, w.dir = labtest.Context(t), get(os.MkdirTemp("", "amf"))(w) // short enough for a socket's path
	t.Cleanup(func() { w.must(os.RemoveAll(w.dir)) })
	w.Core, w.grpc = startCore(w), get(process.FreeAddr())(w)

	text := string(get(os.ReadFile(testenv.InProject(t, "examples/"+example)))(w))
	sbi := get(process.FreeAddr())(w)
	for _, server := range w.All {
		w.must(server.SetRouters("http://" + sbi))
		text = regexp.MustCompile(`(id: `+server.ID()+`,?\s+url: "?)[^"\s]+`).ReplaceAllString(text, "${1}"+server.URL())
	}
	w.must(yaml.Unmarshal([]byte(text), &w.settings))
	w.set("grpc.listen", w.grpc)
	w.set("sbi", object{"listen": sbi, "timeout": testenv.Timeout.String()})
	w.set("log.format", "json")
	w.set("ngap.timers.retransmission", testenv.Timeout.String())
	if redis != nil {
		w.set("redis", redis)
		w.set("redis.timeout", testenv.Timeout.String())
	}
	for path, value := range with {
		w.set(path, value)
	}
	w.client = get(client.Dial(w.grpc))(w)
	t.Cleanup(func() { w.client.Close() })
	return w
}

// serve starts a whole AMF in one process.
func (w *world) serve() {
	w.amf = w.newProgram("amf", "serve")
	w.gnb = w.connect(w.amf, 1)
}

func (w *world) set(path string, value any) {
	section, keys := w.settings, strings.Split(path, ".")
	for _, key := range keys[:len(keys)-1] {
		if section[key] == nil {
			section[key] = object{}
		}
		section = section[key].(object)
	}
	section[keys[len(keys)-1]] = value
}

func (w *world) record(e sim.Exchange) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.exchanges = append(w.exchanges, e)
}

// seen returns the exchanges of an operation.
func (w *world) seen(operation string) (found []sim.Exchange) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, e := range w.exchanges {
		if e.Operation == operation {
			found = append(found, e)
		}
	}
	return found
}

// gnbConfig describes a new gNB, at which a violation fails the test.
func (w *world) gnbConfig(tac nas.TAC) ngran.GNBConfig {
	w.gnbs++
	return ngran.GNBConfig{
		ID: uint32(w.gnbs), TAI: nas.TAI{PLMN: w.config.AMF.PLMN, TAC: tac}, Slices: w.config.NGAP.Slices,
		OnViolation: func(v *ngran.Violation) { w.Error(v) },
	}
}

func (w *world) connect(node *program, tac nas.TAC) *ngran.GNB {
	w.Helper()
	return w.closeLater(ngran.Connect(w.ctx, node.n2, w.gnbConfig(tac)))
}

func (w *world) closeLater(g *ngran.GNB, err error) *ngran.GNB {
	w.Helper()
	w.must(err)
	w.Cleanup(g.Close)
	return g
}

// newUE returns one at the world's gNB. It is the next subscriber, with the right keys, unless it is given others.
func (w *world) newUE(c ngran.UEConfig) *ngran.UE {
	if w.ues++; c.SUPI == "" {
		c.SUPI = lab.SUPI(w.config, w.ues)
	}
	if c.USIM == nil {
		c.USIM = lab.SampleUSIM
	}
	return w.gnb.NewUE(c)
}

// register returns a UE once the AMF has finished its registration.
func (w *world) register(c ngran.UEConfig) *ngran.UE {
	w.Helper()
	ue := w.newUE(c)
	w.registerAgain(ue)
	return ue
}

func (w *world) registerAgain(ue *ngran.UE) {
	w.Helper()
	get(ue.Expect(w.ctx, ngran.Is[*nas.ConfigurationUpdateCommand], func() error { return ue.Register(w.ctx, nas.InitialRegistration) }))(w)
}

// withSession returns a registered UE whose session 1 has a user plane.
func (w *world) withSession() *ngran.UE {
	w.Helper()
	ue := w.register(ngran.UEConfig{SMS: true})
	w.must(ue.Establish(w.ctx, ngran.SessionRequest{}))
	w.isActive(ue)
	return ue
}

// idle is [world.withSession] for a UE that has gone idle since.
func (w *world) idle() *ngran.UE {
	w.Helper()
	ue := w.withSession()
	w.must(ue.GoIdle(w.ctx))
	w.isIdle(ue)
	return ue
}
