package doctor

import (
	"cmp"
	"context"
	"strings"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

// liveState is what only the running service knows.
type liveState struct {
	answered    bool
	status      *pb.GetStatusResponse // nil from an older router
	drainedSMFs []string
	gnbs        []*pb.GNB
	listedGNBs  bool         // an older router cannot
	ue          *pb.UERecord // nil if it does not know the subscriber
}

func (e *checker) checkService(ctx context.Context) {
	about := Finding{Check: CheckService}
	err := e.askService(ctx)
	reason := pb.ReasonOf(err)
	e.running = err == nil || reason != pb.ErrorReason_ERROR_REASON_UNSPECIFIED
	if err == nil {
		e.add(about.ok("answers admin calls at " + e.Service.Addr))
		e.live.answered = true
		e.checkRunningConfig()
		return
	}
	status := Warning
	if e.ServiceRequired || reason == pb.ErrorReason_ERROR_REASON_STORE_UNAVAILABLE {
		status = Failed
	}
	detail, fix, _ := strings.Cut(e.Service.Explain(err).Error(), "\n")
	e.add(about.with(status, detail, cmp.Or(fix, "check --addr, and that --token-file or --tls-cert is the admin's credential")))
}

// checkRunningConfig finds a router that does not run what its file says, which is what all else checks.
func (e *checker) checkRunningConfig() {
	if refusal := e.live.status.GetConfigError(); refusal != "" {
		e.add(refusedFile(refusal))
	}
	if keys := e.live.status.GetRestartKeys(); len(keys) > 0 {
		e.add(Finding{Check: CheckService}.with(Failed, "the running router does not use its file's "+strings.Join(keys, ", "), "restart it, or undo the change"))
	}
}

func refusedFile(why string) Finding {
	return Finding{Check: CheckService}.with(Failed, "the running router has refused its configuration file, and goes on with an older one: "+why,
		"correct the file that it was started with; as it is, the router will not start again")
}

func (e *checker) askService(ctx context.Context) error {
	c, err := e.Service.Dial()
	if err != nil {
		return err
	}
	defer c.Close()
	// The service may itself wait for the NRF.
	ctx, cancel := context.WithTimeout(ctx, e.Config.SBI.Timeout+nrf.MaxDiscoveryWait)
	defer cancel()
	smfs, err := c.Admin.ListSMFs(ctx, &pb.ListSMFsRequest{})
	if err != nil {
		return err
	}
	for _, smf := range smfs.GetSmfs() {
		if smf.GetDrained() {
			e.live.drainedSMFs = append(e.live.drainedSMFs, smf.GetId())
		}
	}
	e.live.status, _ = c.Admin.GetStatus(ctx, &pb.GetStatusRequest{})
	gnbs, err := c.Admin.ListGNBs(ctx, &pb.ListGNBsRequest{})
	e.live.gnbs, e.live.listedGNBs = gnbs.GetGnbs(), err == nil
	if e.SUPI == "" {
		return nil
	}
	ue, err := c.Admin.GetUE(ctx, &pb.GetUERequest{UeId: e.SUPI})
	if pb.ReasonOf(err) == pb.ErrorReason_ERROR_REASON_UNKNOWN_UE {
		return nil
	}
	e.live.ue = ue.GetRecord()
	return err
}
