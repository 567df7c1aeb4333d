package main

import (
	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/tools/report"
)

func newServeCommand() *cobra.Command {
	var path string
	cmd := &cobra.Command{
		Use:   "serve --config FILE",
		Short: "Run the service",
		Long: `Run one replica of the service until SIGTERM or an interrupt. The log goes to
standard error. Policy and NFs are reloaded when the file changes.`,
		Example: "  amf-router serve --config examples/lab.yaml",
		GroupID: groupRun,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cfg, err := routerconfig.Load(path)
			if err != nil {
				return err
			}
			defer spaceOutCollections()()
			log := cmd.ErrOrStderr()
			asJSON := wantsJSON(cmd) || cfg.Log.Format == "json" || cfg.Log.Format == "auto" && !report.IsTerminal(log)
			replica, err := service.Start(cmd.Context(), cfg, service.Options{Log: log, JSONLog: asJSON, ConfigPath: path})
			if err != nil {
				return err
			}
			return replica.Wait(cmd.Context())
		},
	}
	cmd.Flags().StringVarP(&path, "config", "c", "", "the configuration `FILE`")
	_ = cmd.MarkFlagRequired("config")
	return cmd
}
