package routerconfig

import "time"

// Router holds the sections that say how the router runs, and that the node does not read.
type Router struct {
	GRPC       GRPC       `yaml:"grpc" doc:"The API for NGAP nodes and operators. Beyond loopback it needs tls.client_ca or a token."`
	Limits     Limits     `yaml:"limits" doc:"Bounds on queues, waits and memory."`
	SMFRestart SMFRestart `yaml:"smf_restart" doc:"How an SMF's restart is noticed, and its sessions are ended."`
	Tracing    Tracing    `yaml:"tracing" doc:"OpenTelemetry traces."`
}

// Limits bounds queues, waits and memory.
type Limits struct {
	UplinksInFlight  int           `yaml:"uplinks_in_flight" default:"4096" min:"1" doc:"Uplinks that one replica handles at once."`
	MaxUEs           int           `yaml:"max_ues" default:"10000000" min:"1" doc:"UEs that may be registered."`
	WaitingDownlinks int           `yaml:"waiting_downlinks" default:"32" min:"1" doc:"Downlinks that wait for one idle UE."`
	WaitingBytes     int           `yaml:"waiting_bytes" default:"131072" min:"1" doc:"Their size together."`
	PagingTimeout    time.Duration `yaml:"paging_timeout" default:"30s" min:"1ms" doc:"How long they wait."`
	NodeQueue        int           `yaml:"node_queue" default:"10000" min:"1" doc:"Events that one node has not acknowledged."`
	NodeQueueBytes   int           `yaml:"node_queue_bytes" default:"16777216" min:"1" doc:"The size of those events."`
	EventAge         time.Duration `yaml:"event_age" default:"5m" min:"1ms" doc:"How long an event waits for its node."`
	NodeAbsence      time.Duration `yaml:"node_absence" default:"24h" min:"1ms" doc:"How long a node may stay away before its UEs are forgotten."`
}

// SMFRestart is how an SMF's restart is noticed, and how UEs learn of it.
type SMFRestart struct {
	TellUE     string        `yaml:"tell_ue" enum:"page|deregister" default:"page" doc:"How a UE learns that its SMF has lost a session, or was drained of it: its connection is released and it is paged, or it must register anew."`
	Rate       int           `yaml:"rate" default:"200" min:"1" max:"100000" doc:"UEs that are told in a second, for each SMF, by all replicas together."`
	DoubtLimit time.Duration `yaml:"doubt_limit" default:"30s" min:"1ms" doc:"How long an SMF that may have restarted is probed before the sessions so far decide."`
	Probe      bool          `yaml:"probe" default:"true" doc:"Ask an SMF by empty updates whether it still has its sessions. Without, no restart is noticed, and smf list checks no SMF."`
}

// Tracing is the export of OpenTelemetry traces. Without an endpoint it is off.
type Tracing struct {
	OTLPEndpoint string  `yaml:"otlp_endpoint" format:"URL" doc:"A collector that takes OTLP over HTTP, such as http://127.0.0.1:4318. Left out: no traces."`
	SampleRatio  float64 `yaml:"sample_ratio" default:"1" min:"0" max:"1" doc:"The share of requests that are traced."`
}
