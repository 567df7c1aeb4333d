package amf

import (
	"context"
	"errors"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/router/routerconfig"
)

// apply puts in force the keys that can change while the node runs.
func (n *Node) apply(cfg *routerconfig.Config) {
	_ = n.level.UnmarshalText([]byte(cfg.Log.Level)) // the configuration admits only zap's levels
	n.parts.NRF.Directory().SetStatic(cfg.NFs)
	for _, warning := range cfg.Warnings {
		n.parts.Log.Warn("doubtful configuration", zap.String("reason", warning))
	}
}

func (n *Node) reload(cfg *routerconfig.Config, err error) {
	if err != nil {
		n.parts.Log.Error("the configuration file is bad; the old configuration stays", zap.Error(err))
		return
	}
	n.apply(cfg)
	n.parts.Log.Info("configuration reloaded; a change to other keys than log.level and the lists of NFs needs a restart")
}

// Wait serves until the context ends or the node fails, and then shuts down as
// the configuration says.
func (n *Node) Wait(ctx context.Context) (err error) {
	timing := n.config.Shutdown
	select {
	case <-ctx.Done():
		n.stopping.Store(true)
		n.parts.Log.Info("stopping", zap.Duration("delay", timing.Delay))
		time.Sleep(timing.Delay) // for load balancers to see that /readyz has turned
	case err = <-n.failed:
	case err = <-n.node.Failed():
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), timing.Timeout)
	defer cancel()
	return errors.Join(err, n.Shutdown(ctx))
}

// Shutdown closes N2, and leaves the UEs idle and registered.
func (n *Node) Shutdown(ctx context.Context) error {
	n.stopping.Store(true)
	err := errors.Join(n.callbacks.Shutdown(ctx), n.node.Shutdown(ctx))
	n.close()
	if err == nil {
		n.parts.Log.Info("stopped")
	}
	return err
}

func (n *Node) onClose(f func()) { n.closers = append(n.closers, f) }

func (n *Node) close() {
	for _, f := range slices.Backward(n.closers) {
		f()
	}
	n.closers = nil
}
