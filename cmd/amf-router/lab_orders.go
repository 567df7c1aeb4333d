package main

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// newLabOrderCommands returns those that talk to a running simulator.
func newLabOrderCommands(configPath *string) []*cobra.Command {
	command := func(use, short string, order *sim.Order) *cobra.Command {
		return &cobra.Command{
			Use: use + " NF", Short: short, Args: cobra.ExactArgs(1),
			Long: short + ".\n\nNF is a simulator's URL, or with --config its id. An order replaces the one before.",
			RunE: func(cmd *cobra.Command, args []string) error { return sendOrder(cmd, *configPath, args[0], order) },
		}
	}
	limited := func(cmd *cobra.Command, order *sim.Order) *cobra.Command {
		cmd.Flags().StringVar(&order.Operation, "operation", "", "only for this service `OPERATION`, such as CreateSMContext")
		cmd.Flags().IntVar(&order.Count, "count", 0, "only for that many requests; 0 is until healed")
		return cmd
	}
	slowOrder, refuseOrder, killOrder, hangOrder := new(sim.Order), new(sim.Order), new(sim.Order), &sim.Order{Hang: true}

	slow := limited(command("slow", "Have a simulator hold each request back", slowOrder), slowOrder)
	slow.Flags().DurationVar((*time.Duration)(&slowOrder.Delay), "by", time.Second, "how long")

	refuse := limited(command("refuse", "Have a simulator answer with an error", refuseOrder), refuseOrder)
	refuse.Flags().IntVar(&refuseOrder.Status, "status", http.StatusInternalServerError, "the HTTP status")
	refuse.Flags().StringVar(&refuseOrder.Cause, "cause", "SYSTEM_FAILURE", "the `CAUSE` in the problem details")
	refuse.Flags().Uint8Var(&refuseOrder.SMCause, "sm-cause", 0, "have an SMF reject new sessions with this 5GSM cause `NUMBER`, by default in a 403")
	refuse.Flags().BoolVar(&refuseOrder.Late, "late", false, "send that reject in a transfer, after a 201")
	refuse.PreRunE = func(cmd *cobra.Command, _ []string) error {
		given := cmd.Flags().Changed
		if !given("sm-cause") {
			return nil
		}
		if refuseOrder.SMCause == 0 {
			return errors.New("--sm-cause must be from 1 to 255")
		}
		// The defaults are those of a plain refusal.
		if !given("status") {
			refuseOrder.Status = 0
		}
		if !given("cause") {
			refuseOrder.Cause = ""
		}
		return nil
	}

	kill := command("kill", "Have a simulator die, and come back without its contexts", killOrder)
	kill.Flags().DurationVar((*time.Duration)(&killOrder.DieFor), "for", 30*time.Second, "how long its port stays closed")
	kill.PreRunE = func(*cobra.Command, []string) error {
		if killOrder.DieFor <= 0 {
			return errors.New("--for must be above 0")
		}
		return nil
	}
	return []*cobra.Command{
		slow, refuse, kill, limited(command("hang", "Have a simulator answer nothing", hangOrder), hangOrder),
		command("heal", "Have a simulator behave again", new(sim.Order)), command("show", "Show how a simulator is doing", nil),
	}
}

func sendOrder(cmd *cobra.Command, configPath, name string, order *sim.Order) (err error) {
	const timeout = 10 * time.Second
	cfg := new(routerconfig.Config)
	if configPath != "" {
		if cfg, err = routerconfig.Load(configPath); err != nil {
			return err
		}
	}
	ctx, cancel := context.WithTimeout(cmd.Context(), timeout)
	defer cancel()
	condition, err := lab.SendOrder(ctx, cfg, name, order)
	if err != nil {
		return err
	}
	return report.NewPrinter(cmd.OutOrStdout(), wantsJSON(cmd)).Print(condition)
}
