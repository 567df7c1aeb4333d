package deploy

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
)

// everything switches on each optional object.
const everything = `
lab: {enabled: true}
ngap: {enabled: true, service: {type: NodePort, nodePort: 30412, externalIPs: [192.0.2.8], annotations: {team: core}}}
autoscaling: {enabled: true, behavior: {scaleDown: {stabilizationWindowSeconds: 600}}}
serviceMonitor: {enabled: true, labels: {release: monitoring}}
prometheusRule: {enabled: true, labels: {release: monitoring}, runbookUrl: "https://docs.example/operations"}
dashboard: {enabled: true, annotations: {grafana_folder: 5G}}
networkPolicy: {egress: [{ports: [{port: 8000}]}]}
serviceAccount: {name: router, annotations: {team: core}}
service:
  annotations: {team: core}
  ports: {sbi: 80}
  grpc: {type: NodePort, nodePort: 30051, externalTrafficPolicy: Cluster}
  sbi: {type: LoadBalancer, loadBalancerIP: 192.0.2.7, loadBalancerSourceRanges: [192.0.2.0/24], annotations: {team: core}}
redis: {sentinel: {enabled: true}}
initContainers: [{name: wait, image: busybox}]
sidecars: [{name: capture, image: tcpdump}]
imagePullSecrets: [{name: registry}]
commonLabels: {team: core}
podLabels: {tier: control}
podAnnotations: {team: core}
nodeSelector: {kubernetes.io/os: linux}
tolerations: [{key: core, operator: Exists}]
topologySpreadConstraints: [{topologyKey: topology.kubernetes.io/zone, maxSkew: 1, whenUnsatisfiable: ScheduleAnyway}]
extraEnv: [{name: REGION, value: north}]
extraVolumes: [{name: scratch, emptyDir: {}}]
extraVolumeMounts: [{name: scratch, mountPath: /scratch}]
`

// configuration reads a release's configuration file as the router would.
func configuration(t *testing.T, objects manifest) *routerconfig.Config {
	t.Helper()
	cfg, err := routerconfig.Parse("config.yaml", []byte(objects.get(t, "ConfigMap/amf-router").Data["config.yaml"]))
	testenv.Must(t, err)
	return cfg
}

func TestChartLints(t *testing.T) {
	run(t, command(t, "helm", "lint", "--strict", chart))
	run(t, command(t, "helm", "lint", "--strict", chart, valuesFile(t, everything)))
}

func TestSchemaHoldsThatOfTheConfiguration(t *testing.T) {
	schema, err := routerconfig.Schema()
	testenv.Must(t, err)
	var compact bytes.Buffer
	testenv.Must(t, json.Compact(&compact, schema))
	nested := strings.NewReplacer(
		`"#/$defs/`, `"#/definitions/config/$defs/`,
		`"$schema":"https://json-schema.org/draft/2020-12/schema",`, "",
		`"required":["listen","tacs","slices"],`, "", // the chart has them
	).Replace(compact.String())

	const path = chart + "/values.schema.json"
	got := golden.Read(t, path)
	want := regexp.MustCompile(`(?m)^    "config": \{("type".*)?\}$`).ReplaceAllLiteralString(got, `    "config": `+nested)
	contains(t, want, nested)
	golden.File(t, path, want)
}

func TestExampleValuesMatchTheCoresConfigurations(t *testing.T) {
	for _, core := range []string{"free5gc.yaml", "open5gs.yaml"} {
		t.Run(core, func(t *testing.T) {
			want, err := routerconfig.Load(filepath.Join(root, "examples", core))
			testenv.Must(t, err)
			got := configuration(t, render(t, "--values", filepath.Join(chart, "examples", core)))
			if got.AMF.PLMN != want.AMF.PLMN || got.NRF.URL == "" || (got.SBI.SCP.URL == "") != (want.SBI.SCP.URL == "") {
				t.Errorf("PLMN %v, NRF %q, SCP %q: want those of examples/%s", got.AMF.PLMN, got.NRF.URL, got.SBI.SCP.URL, core)
			}
		})
	}
}

func TestChartRefuses(t *testing.T) {
	for _, c := range []struct{ values, message string }{
		{`redis: {enabled: false}`, "several replicas need Redis"},
		{`{redis: {enabled: false}, replicaCount: 1, autoscaling: {enabled: true}}`, "several replicas need Redis"},
		{`config: {plmn: {mcc: 001}}`, "config.plmn.mcc was read as the number 1"},
		{`config: {plmn: {mnc: 93}}`, "config.plmn.mnc was read as the number 93"},
		{`config: {policy: {slice_preference: [1, {sst: 1, sd: 000010}]}}`, "config.policy.slice_preference[1].sd was read as the number 8"},
		{`config: {smfs: [{id: a, url: "http://a", slices: [{snssai: {sst: 1, sd: 0x000000}}]}]}`, "config.smfs[0].slices[0].snssai.sd was read as the number 0"},
		{`config: {lmfs: [{id: a, url: "http://a", routing_ids: [0101]}]}`, "routing_ids[0] was read as the number 65"},
		{`config: {amf: {id: 010040}}`, "config.amf.id was read as the number"},
		{`config: {polcy: {}}`, "'polcy' not allowed"},
		{`replicas: 3`, "'replicas' not allowed"},
		{`lab:`, "missing property 'lab'"},
		{`fullnameOverride: 5g-router`, "cannot name a Service"},
		{`config: {grpc: {listen: "0.0.0.0:1"}}`, "the chart sets config.grpc.listen"},
		{`config: {grpc: {insecure: true}}`, "the chart sets config.grpc.insecure"},
		{`config: {redis: {url: "redis://:secret@redis:6379"}}`, "would put a password in a ConfigMap"},
		{`config: {redis: {url: "redis://redis:6379", password: secret}}`, "would put a password in a ConfigMap"},
		{`{autoscaling: {enabled: true}, resources: {requests: null}}`, "resources.requests.cpu"},
		{`config: {ngap: {tacs: [1]}}`, "set ngap.enabled=true"},
		{`{ngap: {enabled: true}, config: {ngap: {listen: ["sctp://a"]}}}`, "the chart sets config.ngap.listen"},
		{`{ngap: {enabled: true}, config: {ngap: {storage_key: secret}}}`, "see its value ngap.existingSecret"},
		{`{ngap: {enabled: true}, config: {node: {name: a}}}`, "the chart sets config.node"},
		{`ngap: {enabled: true, service: {nodePort: 30412}}`, "needs the type NodePort"},
		{`service: {sbi: {nodePort: 30777}}`, "service.sbi.nodePort needs the type NodePort"},
		{`service: {grpc: {type: NodePort, loadBalancerIP: 192.0.2.1}}`, "service.grpc.loadBalancerIP needs the type LoadBalancer"},
		{`service: {sbi: {port: 80}}`, "service.ports.sbi"},
		{`service: {sbi: {clusterIP: amf.example}}`, "does not match pattern"},
		{`sidecars: [{name: capture}]`, "missing property 'image'"},
		{`redis: {sentinel: {enabled: true}, persistence: {enabled: false}}`, "needs redis.persistence.enabled"},
		{`{redis: {sentinel: {enabled: true}}, config: {redis: {url: "redis://other"}}}`, "is for the chart's own Redis"},
		{`config: {redis: {durability: {replicas: 1}}}`, "is more than the chart's Redis has"},
		{`{redis: {sentinel: {enabled: true}}, config: {redis: {durability: {replicas: 3}}}}`, "is more than the chart's Redis has"},
		{`config: {redis: {durability: {fsync: true}}}`, "needs redis.appendfsync=always"},
		{`tls: {sbi: {mutual: true}}`, "set tls.sbi.existingSecret"},
		{`tls: {redis: {existingSecret: ca}}`, "tls.redis is for an external Redis"},
		{`{lab: {enabled: true}, config: {nrf: {url: "http://nrf"}}}`, "leave config.nrf out"},
		{`{lab: {enabled: true}, tls: {sbi: {existingSecret: sbi}}}`, "the lab speaks cleartext"},
	} {
		if _, err := try(helmTemplate(t, valuesFile(t, c.values))); err == nil || !strings.Contains(err.Error(), c.message) {
			t.Errorf("%s: %v, want %q", c.values, err, c.message)
		}
	}
}

func TestValuesKeepTheirMeaning(t *testing.T) {
	cfg := configuration(t, render(t, valuesFile(t, `
config:
  limits: {max_ues: 20000000}
  sbi: {oauth2: off, advertise: "http://amf.example"}
  policy: {slice_preference: [{sst: 1, sd: "000010"}, {sst: 1, sd: "12e345"}, 1-000002]}`)))
	var slices []string
	for _, slice := range cfg.Policy.SlicePreference {
		slices = append(slices, slice.String())
	}
	if got := strings.Join(slices, " "); got != "1-000010 1-12e345 1-000002" {
		t.Errorf("the slices are %s", got)
	}
	if cfg.Limits.MaxUEs != 20_000_000 || cfg.SBI.OAuth2 != config.OAuth2Off || cfg.SBI.Advertise != "http://amf.example" {
		t.Errorf("max_ues %d, oauth2 %q, advertise %q", cfg.Limits.MaxUEs, cfg.SBI.OAuth2, cfg.SBI.Advertise)
	}
}

func TestChoiceOfStore(t *testing.T) {
	for values, want := range map[string]struct{ own, redis, password bool }{
		`{}`: {own: true, redis: true, password: true},
		`config: {redis: {url: "redis://other:6379"}}`:                                       {redis: true},
		`{config: {redis: {cluster: {addresses: ["r:6379"]}}}, redis: {existingSecret: pw}}`: {redis: true, password: true},
		`{redis: {enabled: false}, replicaCount: 1}`:                                         {},
	} {
		objects := render(t, valuesFile(t, values))
		got, redis := want, configuration(t, objects).Redis
		got.own, got.redis, got.password = objects["StatefulSet/amf-router-redis"] != nil, redis.Configured(), !redis.Password.IsZero()
		if got != want {
			t.Errorf("%s: got %+v, want %+v", values, got, want)
		}
	}
}

func TestSentinelMakesWritesDurable(t *testing.T) {
	for values, want := range map[string]string{
		`redis: {sentinel: {enabled: true}}`:                                                 "1 false",
		`redis: {sentinel: {enabled: true}, appendfsync: always}`:                            "1 true",
		`{redis: {sentinel: {enabled: true}}, config: {redis: {durability: {replicas: 2}}}}`: "2 false",
	} {
		objects := render(t, valuesFile(t, values))
		redis := configuration(t, objects).Redis
		if got := fmt.Sprint(redis.Durability.Replicas, redis.Durability.Fsync); got != want || len(redis.Sentinel.Addresses) != 3 {
			t.Errorf("%s: the durability is %s, with the Sentinels %s", values, got, redis.Sentinel.Addresses)
		}
		for _, address := range redis.Sentinel.Addresses {
			objects.get(t, "Service/"+strings.TrimSuffix(address, ".core.svc:26379"))
		}
		contains(t, fmt.Sprint(objects.get(t, "NetworkPolicy/amf-router-redis").Spec.Ingress), "component:router", "component:redis")
	}
}

func TestGoGetsMostOfTheMemoryLimit(t *testing.T) {
	for values, want := range map[string]string{
		`{}`:                                          "429496729",
		`resources: {limits: {memory: 1.25Gi}}`:       "1073741824",
		`resources: {limits: {memory: 500M}}`:         "400000000",
		`resources: {limits: {memory: 1000000000}}`:   "800000000",
		`resources: {limits: null}`:                   "",
		`extraEnv: [{name: GOMEMLIMIT, value: 1GiB}]`: "1GiB",
	} {
		var got string
		for _, variable := range render(t, valuesFile(t, values)).get(t, routerPods).pod().Containers[0].Env {
			if variable.Name == "GOMEMLIMIT" {
				got += variable.Value
			}
		}
		if got != want {
			t.Errorf("%s: GOMEMLIMIT is %q, want %q", values, got, want)
		}
	}
}

func TestTheUEsFitTheChartsRedis(t *testing.T) {
	for values, want := range map[string]int{
		`{}`:                                      131_072,
		`ngap: {enabled: true}`:                   32_768,
		`redis: {maxmemory: 4GB}`:                 2_097_152,
		`redis: {maxmemory: 100m}`:                48_828,
		`redis: {maxmemory: "0"}`:                 10_000_000,
		`config: {redis: {url: "redis://other"}}`: 10_000_000,
	} {
		if got := configuration(t, render(t, valuesFile(t, values))).Limits.MaxUEs; got != want {
			t.Errorf("%s: max_ues is %d, want %d", values, got, want)
		}
	}
}

// A kubelet never updates a file that is mounted with subPath.
func TestMountedFilesCanChange(t *testing.T) {
	for name, o := range render(t, valuesFile(t, everything)) {
		for _, c := range o.pod().Containers {
			for _, mount := range c.Mounts {
				if mount.SubPath != "" {
					t.Errorf("%s mounts %s with subPath", name, mount.Path)
				}
			}
		}
	}
}

// Kubernetes reads a rule without peers as "everybody".
func TestAnEmptyListOfPeersAdmitsNobody(t *testing.T) {
	rules := render(t, valuesFile(t, `networkPolicy: {sbiFrom: []}`)).get(t, "NetworkPolicy/amf-router").Spec.Ingress
	var ports []string
	for _, rule := range rules {
		if len(rule.From) == 0 {
			t.Errorf("the rule for %v admits everybody", rule.Ports)
		}
		for _, port := range rule.Ports {
			ports = append(ports, port["port"].(string))
		}
	}
	if got := strings.Join(ports, " "); got != "grpc metrics" {
		t.Errorf("the open ports are %q", got)
	}
}
