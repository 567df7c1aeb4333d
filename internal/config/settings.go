package config

import (
	"time"

	"github.com/amf-router/amf-router/internal/nf"
)

// Settings is the part of the configuration that says how the process runs.
// Its URLs have no slash at the end, and its paths are ready to be opened.
type Settings struct {
	SBI      SBI      `yaml:"sbi" doc:"The service-based interface: what the router serves to NFs, and how it calls them."`
	Metrics  Metrics  `yaml:"metrics" doc:"The listener of /metrics, /healthz and /readyz."`
	NRF      NRF      `yaml:"nrf" doc:"Registration and discovery."`
	Redis    Redis    `yaml:"redis" doc:"Where contexts are kept. Left out: in the memory of one process."`
	Log      Log      `yaml:"log" doc:"The log, on standard error."`
	Node     Node     `yaml:"node" doc:"The NGAP node's name, and its addresses when it runs alone."`
	Shutdown Shutdown `yaml:"shutdown" doc:"What follows a SIGTERM."`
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

	Engine            Engine     `yaml:"engine" enum:"framer|net/http" default:"framer" doc:"The HTTP/2 client: the router's own, or Go's."`
	MaxRequestsPerNF  int        `yaml:"max_requests_per_nf" default:"512" min:"1" doc:"Requests in flight to one NF."`
	ReplaceInPlace    bool       `yaml:"replace_in_place" default:"false" doc:"Sends a replacement DNN or slice as dnn and sNssai, not as selectedDnn and altSnssai, which the open cores' SMFs ignore."`
	ReuseSMFByDefault bool       `yaml:"reuse_smf_by_default" default:"false" doc:"Takes a cause #39 command without smfReallocationInd to ask for reuse of its SMF, which is the OpenAPI default."`
	SLPPClass         nf.N1Class `yaml:"slpp_class" default:"LPP" doc:"The N1 message class of SLPP."`
	UPPCMIClass       nf.N1Class `yaml:"upp_cmi_class" default:"UPP-CM" doc:"The N1 message class of UPP-CMI."`
}

// SBITLS is the TLS of the SBI listener, and of calls to NFs.
type SBITLS struct {
	ServerTLS `yaml:",inline"`
	CA        string `yaml:"ca" format:"path" doc:"The authorities of NFs' certificates. Left out: the system's."`
}

// SCP is a service communication proxy. Without a URL, calls are direct.
type SCP struct {
	URL                string `yaml:"url" format:"URL" doc:"The SCP that all calls go through. Without nrf.url it finds the NRF, unless smfs are listed and it is not to choose."`
	DelegatedDiscovery bool   `yaml:"delegated_discovery" default:"false" doc:"Lets the SCP choose the NF."`
}

// VerifyTokens makes the SBI server ask for access tokens, if KeyFile is set.
type VerifyTokens struct {
	KeyFile        string `yaml:"key_file" format:"path" doc:"The NRF's public key or certificate, in PEM. With it, callers need a token, and callback URIs are signed."`
	PlainCallbacks bool   `yaml:"plain_callbacks" default:"false" doc:"Goes on handing out callback URIs without a signature, for as long as a release that knows none may serve them."`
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
	Durability   Durability    `yaml:"durability" doc:"Where data must be before an answer rests on it. Left out: in the master's memory."`
}

// Durability is what makes a failover or a crash of Redis lose nothing that was confirmed.
type Durability struct {
	Replicas int  `yaml:"replicas" default:"0" min:"0" doc:"How many replicas of a master must have it (WAIT). With fewer, requests are refused."`
	Fsync    bool `yaml:"fsync" default:"false" doc:"It must be on the disks of the master and of those replicas (WAITAOF). Needs Redis 7.2, and appendfsync always."`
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

// Log is the level and the form of the log.
type Log struct {
	Level    string `yaml:"level" enum:"debug|info|warn|error" default:"info" doc:"The least that is logged."`
	Format   string `yaml:"format" enum:"auto|text|json" default:"auto" doc:"With auto, text on a terminal and JSON elsewhere."`
	MaskSUPI bool   `yaml:"mask_supi" default:"false" doc:"Hides subscribers' identities in the log."`
}

// Shutdown is the timing of a clean stop.
type Shutdown struct {
	Delay   time.Duration `yaml:"delay" default:"0s" doc:"How long the router goes on serving after /readyz has turned to 503."`
	Timeout time.Duration `yaml:"timeout" default:"20s" min:"1ms" doc:"How long requests in flight then have to finish."`
}
