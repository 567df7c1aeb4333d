package main

import (
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/tools/amf"
	"github.com/amf-router/amf-router/internal/tools/report"
)

func newServeCommand() *cobra.Command {
	var path string
	var routerOnly bool
	cmd := &cobra.Command{
		Use:   "serve --config FILE",
		Short: "Run the service",
		Long: `Run one replica of the service until SIGTERM or an interrupt. With an ngap section
in the file it is a whole AMF, which gNBs connect to. The log goes to standard
error. Policy and NFs are reloaded when the file changes, and on SIGHUP.`,
		Example: "  amf-router serve --config examples/lab.yaml",
		GroupID: groupRun,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			hangups, stop := notifyHangups()
			defer stop()
			cfg, err := routerconfig.Load(path)
			if err != nil {
				return err
			}
			defer spaceOutCollections()()
			defer spareProcessors()()
			options := service.Options{Log: cmd.ErrOrStderr(), JSONLog: logsJSON(cmd, &cfg.Log), ConfigPath: path, Reload: hangups}
			if !routerOnly {
				options.StartNode = amf.BesideRouter(cfg)
			}
			replica, err := service.Start(cmd.Context(), cfg, options)
			if err != nil {
				return err
			}
			return replica.Wait(cmd.Context())
		},
	}
	cmd.Flags().StringVarP(&path, "config", "c", "", "the configuration `FILE`")
	cmd.Flags().BoolVar(&routerOnly, "router-only", false, "leave the NGAP node out, whatever the file says")
	_ = cmd.MarkFlagRequired("config")
	return cmd
}

// notifyHangups keeps SIGHUP from ending the process. One that comes during the start waits.
func notifyHangups() (hangups <-chan os.Signal, stop func()) {
	c := make(chan os.Signal, 1)
	signal.Notify(c, syscall.SIGHUP)
	return c, func() { signal.Stop(c) }
}

func logsJSON(cmd *cobra.Command, log *config.Log) bool {
	return wantsJSON(cmd) || log.Format == "json" || log.Format == "auto" && !report.IsTerminal(cmd.ErrOrStderr())
}
