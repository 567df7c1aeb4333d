package main

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"os"
	"os/user"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"google.golang.org/grpc/metadata"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/tools/remote"
	"github.com/amf-router/amf-router/internal/tools/report"
)

const (
	defaultAddr = "127.0.0.1:50051"
	// defaultCallTimeout outlasts a release and a create at SMFs that both hang.
	defaultCallTimeout = 30 * time.Second
)

// serviceFlags says how a command reaches a running service.
type serviceFlags struct {
	remote.Endpoint
	timeout time.Duration
}

// serviceCall is the work of a command that has a client.
type serviceCall func(ctx context.Context, c *client.Client, out *report.Printer) error

// addEndpoint gives a command, and those below it, the flags of the way to a service.
func (f *serviceFlags) addEndpoint(cmd *cobra.Command) {
	flags := cmd.PersistentFlags()
	flags.StringVar(&f.Addr, "addr", cmp.Or(os.Getenv("AMF_ROUTER_ADDR"), defaultAddr), "the service's gRPC `HOST:PORT`, or several with commas ($AMF_ROUTER_ADDR)")
	flags.StringVar(&f.TokenFile, "token-file", os.Getenv("AMF_ROUTER_TOKEN_FILE"), "the `FILE` that holds a bearer token ($AMF_ROUTER_TOKEN_FILE)")
	flags.BoolVar(&f.TLS, "tls", false, "connect with TLS; each --tls-* flag implies it")
	flags.StringVar(&f.CAFile, "tls-ca", "", "the PEM `FILE` of the authorities to trust, in place of the system's")
	flags.StringVar(&f.CertFile, "tls-cert", "", "the PEM `FILE` of a client certificate")
	flags.StringVar(&f.KeyFile, "tls-key", "", "the PEM `FILE` of its key")
	flags.StringVar(&f.ServerName, "tls-server-name", "", "the `NAME` in the service's certificate, if not the host of --addr")
}

// add is addEndpoint for commands that end by themselves.
func (f *serviceFlags) add(cmd *cobra.Command) {
	f.addEndpoint(cmd)
	cmd.PersistentFlags().DurationVar(&f.timeout, "timeout", defaultCallTimeout, "how long to wait for the service; 0 is for ever")
}

// call runs a command's work, and puts a failure into words.
func (f *serviceFlags) call(cmd *cobra.Command, work serviceCall) error {
	c, err := f.Dial()
	if err != nil {
		return err
	}
	defer c.Close()
	ctx := metadata.AppendToOutgoingContext(cmd.Context(), pb.UserHeader, userName())
	if f.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, f.timeout)
		defer cancel()
	}
	return f.Explain(work(ctx, c, report.NewPrinter(cmd.OutOrStdout(), wantsJSON(cmd))))
}

// userName says who runs the command, for the service's log. Metadata must be ASCII.
func userName() string {
	name := strconv.Itoa(os.Getuid())
	if u, err := user.Current(); err == nil {
		name = u.Username
	}
	host, _ := os.Hostname() // the log has the address too
	return url.PathEscape(name + "@" + host)
}

// leaf completes a command without arguments that does this work.
func (f *serviceFlags) leaf(cmd *cobra.Command, work serviceCall) *cobra.Command {
	cmd.Args = cobra.NoArgs
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return f.call(cmd, work) }
	return cmd
}

// group returns a command that only holds others, which share the flags.
func (f *serviceFlags) group(use, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{
		Use: use, Short: short, GroupID: groupOperate,
		Args: cobra.NoArgs, // so that a mistyped subcommand is an error
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	f.add(cmd)
	cmd.AddCommand(commands...)
	return cmd
}

// ueFlags names a UE.
type ueFlags struct{ supi, pei string }

func (f *ueFlags) add(cmd *cobra.Command) {
	cmd.Flags().Var((*supiFlag)(&f.supi), "supi", "the UE's `SUPI`, such as imsi-001010000000001, or its IMSI")
	cmd.Flags().Var((*peiFlag)(&f.pei), "pei", "the `PEI` of an emergency UE that has no SUPI")
	cmd.MarkFlagsMutuallyExclusive("supi", "pei")
}

// require is add for a command that cannot do without a UE.
func (f *ueFlags) require(cmd *cobra.Command) *cobra.Command {
	f.add(cmd)
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if f.id() == "" {
			return errors.New("name the UE with --supi SUPI, or an emergency UE without one with --pei PEI")
		}
		return nil
	}
	return cmd
}

func (f *ueFlags) id() string { return cmp.Or(f.supi, f.pei) }

func (f *ueFlags) identity() report.Identity { return report.Identity{SUPI: f.supi, PEI: f.pei} }
