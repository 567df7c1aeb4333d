package n2

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
)

// DefaultPort is NGAP's SCTP port (TS 38.412 7).
const DefaultPort = 38412

// maxPath is what fits in a sockaddr_un.
const maxPath = 107

// Addr is an endpoint of N2: a packet socket's Path, or else an SCTP endpoint.
type Addr struct {
	Path  string
	Hosts []string // IP addresses or names; several make the endpoint multihomed
	Port  uint16
}

// ParseAddr reads "unix://PATH" or "sctp://HOST[,HOST...][:PORT]". An IPv6
// address stands in brackets. No host means every IPv4 address, and [::] every
// address of both versions.
func ParseAddr(text string) (addr Addr, err error) {
	switch scheme, rest, _ := strings.Cut(strings.TrimSpace(text), "://"); strings.ToLower(scheme) {
	case "unix":
		addr.Path = rest
		if rest == "" || len(rest) > maxPath {
			err = fmt.Errorf("a socket's path has 1 to %d characters, not %d", maxPath, len(rest))
		}
	case "sctp":
		addr, err = parseSCTP(strings.TrimSuffix(rest, "/"))
	default:
		err = errors.New("it must be like sctp://127.0.0.5:38412 or unix:///run/n2.sock")
	}
	if err != nil {
		return Addr{}, fmt.Errorf("N2 address %q: %w", text, err)
	}
	return addr, nil
}

var (
	trailingPort = regexp.MustCompile(`^(.*):([^:\],]*)$`)
	hostName     = regexp.MustCompile(`^[\w.-]*[A-Za-z][\w.-]*$`)
)

func parseSCTP(hosts string) (Addr, error) {
	addr, portText := Addr{}, strconv.Itoa(DefaultPort)
	if parts := trailingPort.FindStringSubmatch(hosts); parts != nil {
		hosts, portText = parts[1], parts[2]
	}
	if hosts == "" {
		hosts = "0.0.0.0"
	}
	for host := range strings.SplitSeq(hosts, ",") {
		host = strings.TrimSpace(host)
		bare := strings.Trim(host, "[]")
		ip, err := netip.ParseAddr(bare)
		switch {
		case strings.Contains(host, ":") && host != "["+bare+"]":
			return Addr{}, errors.New("an IPv6 address needs brackets, and the one port comes last, as in sctp://10.0.0.1,[fd00::1]:38412")
		case err == nil:
			addr.Hosts = append(addr.Hosts, ip.Unmap().String())
		case hostName.MatchString(host):
			addr.Hosts = append(addr.Hosts, host)
		default:
			return Addr{}, fmt.Errorf("%q is neither an IP address nor a host's name", host)
		}
	}
	port, err := strconv.ParseUint(portText, 10, 16)
	if err != nil {
		return Addr{}, fmt.Errorf("port %q is not a number from 0 to 65535", portText)
	}
	addr.Port = uint16(port)
	return addr, nil
}

// String returns the form that [ParseAddr] reads.
func (a Addr) String() string {
	if a.Path != "" {
		return "unix://" + a.Path
	}
	hosts := make([]string, len(a.Hosts))
	for i, host := range a.Hosts {
		hosts[i] = strings.TrimSuffix(net.JoinHostPort(host, ""), ":")
	}
	return fmt.Sprintf("sctp://%s:%d", strings.Join(hosts, ","), a.Port)
}
