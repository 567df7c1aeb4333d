package amfrouterv1

import "time"

// The limits of RouterService.
const (
	// MaxRequestSize is the most octets that the router takes in one encoded request.
	MaxRequestSize = 1 << 20
	// MaxUEsWithSteps bounds RecordStepsRequest.Ues.
	MaxUEsWithSteps = 256
	// MaxSteps bounds the steps of each.
	MaxSteps = 64
	// MaxGNBs bounds ReportGNBsRequest.Gnbs.
	MaxGNBs = 4096
	// GNBReportLifetime is how long a node's list of gNBs holds.
	GNBReportLifetime = 30 * time.Second
)
