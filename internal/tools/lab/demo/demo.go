// Package demo is a tour of the AMF: a gNB and a few UEs act in a lab, and what is
// seen on the sockets at both of its sides is shown as call flows.
package demo

import (
	"cmp"
	"context"
	_ "embed" // for the configuration
	"errors"
	"fmt"
	"runtime"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/report"
)

//go:embed core.yaml
var coreFile []byte

// hasN2 says that the system has the packet socket. Elsewhere the tour is of the router alone.
const hasN2 = runtime.GOOS == "linux"

// sceneTimeout ends a scene that has gone wrong.
const sceneTimeout = 30 * time.Second

// Scene is one procedure, as it went.
type Scene struct {
	Title string      `json:"title"`
	SUPI  string      `json:"supi"`
	Steps report.Flow `json:"steps"`

	pictured bool
}

// Demo is a lab whose exchanges are recorded.
type Demo struct {
	*lab.Lab
	recorder recorder
	gnb      *ngran.GNB
}

// Start starts the demo's lab, which must be closed.
func Start(ctx context.Context) (*Demo, error) {
	const name = "core.yaml"
	root, err := strict.Parse(name, coreFile)
	if err != nil {
		return nil, err
	}
	cfg, err := routerconfig.Decode(name, root)
	if err != nil {
		return nil, err
	}
	d := new(Demo)
	if d.Lab, err = lab.Start(ctx, cfg, lab.Options{N2: hasN2, OnSBI: d.recorder.onSBI, OnNode: d.recorder.onNode}); err != nil {
		return nil, err
	}
	return d, nil
}

// Close stops everything.
func (d *Demo) Close() error {
	if d.gnb != nil {
		d.gnb.Close()
	}
	return d.Lab.Close()
}

// Tour plays each scene with a UE of its own, and shows it when it has ended.
func (d *Demo) Tour(ctx context.Context, show func(Scene) error) error {
	if hasN2 {
		if err := d.attach(ctx, show); err != nil {
			return err
		}
	}
	for i := range scripts {
		scene, err := d.play(ctx, &scripts[i], i+1)
		if err != nil {
			return failedScene(scripts[i].title, err)
		}
		if err := show(scene); err != nil {
			return err
		}
	}
	return nil
}

func (d *Demo) play(ctx context.Context, s *script, number int) (Scene, error) {
	mm := lab.Subscriber(d.Config, number)
	mm.Subscription = new(lab.Subscription(d.Config))
	if s.adjust != nil {
		s.adjust(&mm)
	}
	ue, err := d.Node.Register(ctx, mm)
	if err != nil {
		return Scene{}, err
	}
	scene := Scene{Title: s.title, SUPI: mm.SUPI, pictured: s.pictured}
	for _, part := range []action{s.before, s.shown} {
		if part == nil {
			continue
		}
		if scene.Steps, err = d.record(ctx, func(ctx context.Context) error { return part(ctx, ue, d.Core) }); err != nil {
			return Scene{}, err
		}
	}
	return scene, nil
}

// record returns the steps of an action, and of all that follows from it.
func (d *Demo) record(ctx context.Context, act func(context.Context) error) (report.Flow, error) {
	ctx, cancel := context.WithTimeout(ctx, sceneTimeout)
	defer cancel()
	d.recorder.start()
	if err := act(ctx); err != nil {
		return nil, err
	}
	err := d.Settle(ctx)
	return d.recorder.stop(), err
}

func failedScene(title string, err error) error { return fmt.Errorf("%s: %w", title, err) }

func notRefused(instead error) error {
	return cmp.Or(instead, errors.New("the request was not refused"))
}

// script is how a scene is brought about.
type script struct {
	title string
	// adjust changes an ordinary subscriber, and before is played but not shown. Both are optional.
	adjust        func(*uectx.MMContext)
	before, shown action
	// pictured puts the scene in the [Picture]. Its steps must each follow from
	// the one before, so that their order is always the same.
	pictured bool
}

type action func(context.Context, *ran.UE, *lab.Core) error
