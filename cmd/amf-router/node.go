package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/amf"
)

// nodeFlags replace what differs among the nodes that share a file.
type nodeFlags struct {
	path    string
	n2      []string
	own     config.Node
	service serviceFlags
}

func newNodeCommand() *cobra.Command {
	var f nodeFlags
	cmd := &cobra.Command{
		Use:   "node --config FILE --addr HOST:PORT",
		Short: "Run the NGAP node alone, in front of routers",
		Long: `Run the NGAP node of the file's ngap section until SIGTERM or an interrupt. It
reaches the routers at --addr, which run with 'serve --router-only'. Several nodes
can share the file: the flags replace the keys that differ among them.`,
		Example: "  amf-router node --config amf.yaml --addr router-1:50051,router-2:50051 --name node-1",
		GroupID: groupRun,
		Args:    cobra.NoArgs,
		RunE:    f.run,
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.path, "config", "c", "", "the configuration `FILE`")
	flags.StringVar(&f.own.Name, "name", "", "the node's `NAME`, in place of node.name or the host's")
	flags.StringArrayVar(&f.n2, "listen", nil, "an N2 `ADDRESS`, in place of ngap.listen; repeat it for more")
	flags.StringVar(&f.own.Callback, "callback-listen", "", "`HOST:PORT`, in place of node.callback_listen")
	flags.StringVar(&f.own.Metrics, "metrics-listen", "", "`HOST:PORT`, in place of node.metrics_listen")
	f.service.addEndpoint(cmd)
	_ = cmd.MarkFlagRequired("config")
	return cmd
}

func (f *nodeFlags) run(cmd *cobra.Command, _ []string) error {
	hangups, stop := notifyHangups()
	defer stop()
	cfg, err := routerconfig.Load(f.path)
	if err != nil {
		return err
	}
	own := &cfg.Node
	own.Name, own.Callback, own.Metrics = cmp.Or(f.own.Name, own.Name), cmp.Or(f.own.Callback, own.Callback), cmp.Or(f.own.Metrics, own.Metrics)
	if cfg.NGAP != nil && f.n2 != nil {
		cfg.NGAP.Listen = f.n2
	}
	router, err := f.service.Dial()
	if err != nil {
		return err
	}
	defer router.Close()
	defer spaceOutCollections()()
	defer spareProcessors()()
	node, err := amf.StartNode(cmd.Context(), cfg, amf.NodeOptions{
		Router: router, Log: cmd.ErrOrStderr(), JSONLog: logsJSON(cmd, &cfg.Log), ConfigPath: f.path, Reload: hangups,
	})
	if err != nil {
		return err
	}
	return node.Wait(cmd.Context())
}
