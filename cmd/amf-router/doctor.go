package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/doctor"
	"github.com/amf-router/amf-router/internal/tools/remote"
	"github.com/amf-router/amf-router/internal/tools/report"
)

func newDoctorCommand() *cobra.Command {
	var service serviceFlags
	var path, supi string
	var trial bool
	cmd := &cobra.Command{
		Use:   "doctor --config FILE",
		Short: "Check Redis, the NRF, the NFs, TLS and a subscriber, and say what to change",
		Long: `Check Redis, the NRF, the SCP, each NF, TLS and the advertised address; and with --supi,
whether each slice and DNN that is subscribed has an SMF.

Run it where the router runs. It changes nothing, and exits with 1 if a check
fails. Without --addr it looks for the service at grpc.listen, and does without it.

--trial-session proves the whole way, and does change things: it registers that
subscriber at the running router, has real SMFs set up a session for each slice
and DNN, waits for their accepts, and removes it all. The UE must not be registered.`,
		Example: "  amf-router doctor --config examples/config.yaml --supi imsi-001010000000001",
		GroupID: groupExplain,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if path == "" {
				return errors.New("name the router's configuration with --config FILE")
			}
			if trial && supi == "" {
				return errors.New("--trial-session needs a subscriber: give --supi SUPI")
			}
			cfg, err := routerconfig.Load(path)
			if err != nil {
				return err
			}
			o := doctor.Options{Config: cfg, Service: service.Endpoint, SUPI: supi, Trial: trial, Now: time.Now()}
			if o.ServiceRequired = cmd.Flags().Changed("addr") || os.Getenv("AMF_ROUTER_ADDR") != ""; !o.ServiceRequired {
				o.Service = ownService(service.Endpoint, &cfg.GRPC)
			}
			result := doctor.Run(cmd.Context(), o)
			if err := cmd.Context().Err(); err != nil {
				return errors.New("interrupted")
			}
			if err := report.NewPrinter(cmd.OutOrStdout(), wantsJSON(cmd)).Print(result); err != nil || result.Healthy {
				return err
			}
			return fmt.Errorf("%d of %d checks failed", result.Count(doctor.Failed), len(result.Findings))
		},
	}
	cmd.Flags().StringVarP(&path, "config", "c", "", "the router's configuration `FILE`")
	cmd.Flags().Var((*supiFlag)(&supi), "supi", "the `SUPI` of a subscriber to check, such as imsi-001010000000001")
	cmd.Flags().BoolVar(&trial, "trial-session", false, "set up that subscriber's sessions through the running router, and release them")
	service.addEndpoint(cmd)
	return cmd
}

// ownService completes the way to the service that a configuration describes.
func ownService(to remote.Endpoint, cfg *routerconfig.GRPC) remote.Endpoint {
	host, port, _ := net.SplitHostPort(cfg.Listen) // the configuration is valid
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	to.Addr, to.TokenFile, to.TLS = net.JoinHostPort(host, port), cmp.Or(to.TokenFile, cfg.Admin.TokenFile), to.TLS || cfg.TLS.Cert != ""
	return to
}
