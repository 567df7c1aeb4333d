package config

import (
	"time"

	"github.com/amf-router/amf-router/internal/nf"
)

// Settings is the part of the configuration that says how the process runs.
// Its URLs have no slash at the end, and its paths are ready to be opened.
type Settings struct {
	GRPC     GRPC     `yaml:"grpc" doc:"The API for NGAP nodes and operators. Beyond loopback it needs tls.client_ca or a token."`
	SBI      SBI      `yaml:"sbi" doc:"The service-based interface: what the router serves to NFs, and how it calls them."`
	Metrics  Metrics  `yaml:"metrics" doc:"The listener of /metrics, /healthz and /readyz."`
	NRF      NRF      `yaml:"nrf" doc:"Registration and discovery."`
	Redis    Redis    `yaml:"redis" doc:"Where contexts are kept. Left out: in the memory of one process."`
	Limits   Limits   `yaml:"limits" doc:"Bounds on queues, waits and memory."`
	Log      Log      `yaml:"log" doc:"The log, on standard error."`
	Tracing  Tracing  `yaml:"tracing" doc:"OpenTelemetry traces."`
	Shutdown Shutdown `yaml:"shutdown" doc:"What follows a SIGTERM."`
}

// GRPC is the listener for NGAP nodes and operators.
type GRPC struct {
	Listen   string      `yaml:"listen" format:"address" default:"127.0.0.1:50051" doc:"Port 0 picks a free port."`
	Insecure bool        `yaml:"insecure" default:"false" doc:"Allows callers without a credential beyond loopback."`
	TLS      ServerTLS   `yaml:"tls" doc:"TLS of the listener."`
	Nodes    []NodeToken `yaml:"nodes" doc:"Bearer tokens of NGAP nodes."`
	Admin    Admin       `yaml:"admin" doc:"Who may make admin calls."`
}

// KeyPair names the PEM files of a certificate and its key. Both are set, or neither.
type KeyPair struct {
	Cert string `yaml:"cert" format:"path" doc:"The router's certificate chain, in PEM."`
	Key  string `yaml:"key" format:"path" doc:"The certificate's private key, in PEM."`
}

// ServerTLS is the TLS of a listener. Without Cert, it speaks cleartext.
type ServerTLS struct {
	KeyPair  `yaml:",inline"`
	ClientCA string `yaml:"client_ca" format:"path" doc:"Callers must show a certificate from one of these authorities."`
}

// AnyNode is the name in a [NodeToken] that lets its holder act as every node.
const AnyNode = "*"

// NodeToken is the credential of an NGAP node. Token is never zero.
type NodeToken struct {
	Node      string `yaml:"node" format:"name" required:"true" doc:"The node that the token's holder may act as; \"*\" is any node."`
	Token     Secret `yaml:"token" doc:"The token."`
	TokenFile string `yaml:"token_file" format:"path" doc:"A file that holds the token."`
}

// Admin is the credentials for admin calls.
type Admin struct {
	Token     Secret   `yaml:"token" doc:"The bearer token of operators."`
	TokenFile string   `yaml:"token_file" format:"path" doc:"A file that holds the token."`
	Names     []string `yaml:"names" format:"name" doc:"Names in the client certificates of operators."`
}

// SBI is the service-based interface, as server and as client.
type SBI struct {
	Listen string `yaml:"listen" format:"address" default:"127.0.0.1:7777" doc:"Port 0 picks a free port."`
	// Advertise is empty only if Listen has port 0; the service then fills it in.
	Advertise   string        `yaml:"advertise" format:"URL" doc:"Where NFs reach the router. It follows listen, and is required if that is a wildcard."`
	Timeout     time.Duration `yaml:"timeout" default:"3s" min:"1ms" doc:"How long an NF has to answer."`
	FallbackURL string        `yaml:"fallback_url" format:"URL" doc:"Another AMF, which gets the Namf requests that the router does not serve."`
	Allow       []string      `yaml:"allow" format:"destination" doc:"Where a URI from a peer may lead, besides configured and discovered NFs."`
	TLS         SBITLS        `yaml:"tls" doc:"TLS of the listener and of calls. The certificate serves both."`
	SCP         SCP           `yaml:"scp" doc:"Indirect communication."`
	OAuth2      OAuth2Mode    `yaml:"oauth2" default:"auto" doc:"Whether calls carry access tokens; auto: if the NRF asks for them."`

	VerifyTokens VerifyTokens `yaml:"verify_tokens" doc:"Checks of the access tokens that callers show."`

	Engine           Engine     `yaml:"engine" enum:"framer|net/http" default:"framer" doc:"The HTTP/2 client: the router's own, or Go's."`
	MaxRequestsPerNF int        `yaml:"max_requests_per_nf" default:"512" min:"1" doc:"Requests in flight to one NF."`
	SLPPClass        nf.N1Class `yaml:"slpp_class" default:"LPP" doc:"The N1 message class of SLPP."`
	UPPCMIClass      nf.N1Class `yaml:"upp_cmi_class" default:"UPP-CM" doc:"The N1 message class of UPP-CMI."`
}

// SBITLS is the TLS of the SBI listener, and of calls to NFs.
type SBITLS struct {
	ServerTLS `yaml:",inline"`
	CA        string `yaml:"ca" format:"path" doc:"The authorities of NFs' certificates. Left out: the system's."`
}

// SCP is a service communication proxy. Without a URL, calls are direct.
type SCP struct {
	URL                string `yaml:"url" format:"URL" doc:"The SCP that all calls go through."`
	DelegatedDiscovery bool   `yaml:"delegated_discovery" default:"false" doc:"Lets the SCP choose the NF."`
}

// VerifyTokens makes the SBI server ask for access tokens, if KeyFile is set.
type VerifyTokens struct {
	KeyFile string `yaml:"key_file" format:"path" doc:"The NRF's public key or certificate, in PEM. With it, callers need a token."`
}

// OAuth2Mode says when calls to NFs carry access tokens.
type OAuth2Mode string

// The modes of OAuth2.
const (
	OAuth2Auto OAuth2Mode = "auto"
	OAuth2On   OAuth2Mode = "on"
	OAuth2Off  OAuth2Mode = "off"
)

// Engine is an implementation of HTTP/2.
type Engine string

// The engines.
const (
	EngineFramer  Engine = "framer"
	EngineNetHTTP Engine = "net/http"
)

// Metrics is the listener for Prometheus and for probes.
type Metrics struct {
	Listen string `yaml:"listen" format:"address" default:"127.0.0.1:9464" doc:"Port 0 picks a free port."`
	Pprof  bool   `yaml:"pprof" default:"false" doc:"Also serves Go's profiles, at /debug/pprof/."`
}

// NRF is the repository function. Without a URL there is none.
type NRF struct {
	URL       string        `yaml:"url" format:"URL" doc:"The NRF. Discovered NFs add to the listed ones."`
	Heartbeat time.Duration `yaml:"heartbeat" default:"10s" min:"1s" doc:"The heartbeat interval that the router proposes."`
}

// Redis is the store. At most one of URL, Sentinel and Cluster is set.
type Redis struct {
	// URL is a secret since it may hold a password.
	URL          Secret        `yaml:"url" format:"Redis URL" doc:"A single server."`
	Sentinel     Sentinel      `yaml:"sentinel" doc:"A master that Sentinels watch, in place of url."`
	Cluster      Cluster       `yaml:"cluster" doc:"A Redis Cluster, in place of url."`
	Username     string        `yaml:"username" doc:"An ACL user."`
	Password     Secret        `yaml:"password" doc:"The password of the servers."`
	PasswordFile string        `yaml:"password_file" format:"path" doc:"A file that holds the password."`
	TLS          *RedisTLS     `yaml:"tls" doc:"Switches TLS on, as a rediss:// URL does; {} is enough."`
	Timeout      time.Duration `yaml:"timeout" default:"1s" min:"1ms" doc:"How long Redis has to answer."`
	Prefix       string        `yaml:"prefix" format:"name" default:"amf" doc:"The start of every key, so that deployments can share a Redis."`
}

// Configured reports whether there is a Redis. If not, state is kept in memory.
func (r *Redis) Configured() bool {
	return !r.URL.IsZero() || len(r.Sentinel.Addresses) > 0 || len(r.Cluster.Addresses) > 0
}

// Sentinel is the way to a master that may fail over.
type Sentinel struct {
	Master       string   `yaml:"master" format:"name" doc:"The master's name."`
	Addresses    []string `yaml:"addresses" format:"address" doc:"The Sentinels."`
	Password     Secret   `yaml:"password" doc:"The password of the Sentinels."`
	PasswordFile string   `yaml:"password_file" format:"path" doc:"A file that holds the password."`
}

// Cluster is the way into a Redis Cluster.
type Cluster struct {
	Addresses []string `yaml:"addresses" format:"address" doc:"Some of the cluster's nodes."`
}

// RedisTLS is the TLS of connections to Redis.
type RedisTLS struct {
	CA      string `yaml:"ca" format:"path" doc:"The authorities of the servers' certificates. Left out: the system's."`
	KeyPair `yaml:",inline"`
}

// Limits bounds queues, waits and memory.
type Limits struct {
	UplinksInFlight  int           `yaml:"uplinks_in_flight" default:"4096" min:"1" doc:"Uplinks that one replica handles at once."`
	MaxUEs           int           `yaml:"max_ues" default:"10000000" min:"1" doc:"UEs that may be registered."`
	WaitingDownlinks int           `yaml:"waiting_downlinks" default:"32" min:"1" doc:"Downlinks that wait for one idle UE."`
	WaitingBytes     int           `yaml:"waiting_bytes" default:"131072" min:"1" doc:"Their size together."`
	PagingTimeout    time.Duration `yaml:"paging_timeout" default:"30s" min:"1ms" doc:"How long they wait."`
	NodeQueue        int           `yaml:"node_queue" default:"10000" min:"1" doc:"Events that one node has not acknowledged."`
	EventAge         time.Duration `yaml:"event_age" default:"5m" min:"1ms" doc:"How long an event waits for its node."`
	NodeAbsence      time.Duration `yaml:"node_absence" default:"24h" min:"1ms" doc:"How long a node may stay away before its UEs are forgotten."`
}

// Log is the level and the form of the log.
type Log struct {
	Level    string `yaml:"level" enum:"debug|info|warn|error" default:"info" doc:"The least that is logged."`
	Format   string `yaml:"format" enum:"auto|text|json" default:"auto" doc:"With auto, text on a terminal and JSON elsewhere."`
	MaskSUPI bool   `yaml:"mask_supi" default:"false" doc:"Hides subscribers' identities in the log."`
}

// Tracing is the export of OpenTelemetry traces. Without an endpoint it is off.
type Tracing struct {
	OTLPEndpoint string  `yaml:"otlp_endpoint" format:"URL" doc:"A collector that takes OTLP over HTTP, such as http://127.0.0.1:4318. Left out: no traces."`
	SampleRatio  float64 `yaml:"sample_ratio" default:"1" min:"0" max:"1" doc:"The share of requests that are traced."`
}

// Shutdown is the timing of a clean stop.
type Shutdown struct {
	Delay   time.Duration `yaml:"delay" default:"0s" doc:"How long the router goes on serving after /readyz has turned to 503."`
	Timeout time.Duration `yaml:"timeout" default:"20s" min:"1ms" doc:"How long requests in flight then have to finish."`
}
