package nas

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
)

// AAServerAddress is a Service-level-AA server address (9.11.2.12): a name, or
// an address of one or both families. The zero value is absent.
type AAServerAddress struct {
	IPv4, IPv6 netip.Addr
	FQDN       string
}

// The address types. The first two are also bits of the third.
const (
	addressIPv4   = 1
	addressIPv6   = 2
	addressIPv4v6 = 3
	addressFQDN   = 4

	maxFQDNLength = 253
)

// IsZero reports whether the address is absent.
func (a AAServerAddress) IsZero() bool { return a == AAServerAddress{} }

// String returns the name, else the IPv4 address, else the IPv6 address, else "".
func (a AAServerAddress) String() string {
	switch {
	case a.FQDN == "" && a.IPv4.IsValid():
		return a.IPv4.String()
	case a.FQDN == "" && a.IPv6.IsValid():
		return a.IPv6.String()
	}
	return a.FQDN
}

func decodeServerAddress(value []byte, warnings *[]string) (a AAServerAddress, err error) {
	kind, address := value[0], value[1:]
	switch {
	case kind == addressIPv4 && len(address) >= net.IPv4len:
		a.IPv4 = netip.AddrFrom4([net.IPv4len]byte(address))
	case kind == addressIPv6 && len(address) >= net.IPv6len:
		a.IPv6 = netip.AddrFrom16([net.IPv6len]byte(address))
	case kind == addressIPv4v6 && len(address) >= net.IPv4len+net.IPv6len:
		a.IPv4 = netip.AddrFrom4([net.IPv4len]byte(address))
		a.IPv6 = netip.AddrFrom16([net.IPv6len]byte(address[net.IPv4len:]))
	case kind == addressFQDN:
		a.FQDN, err = decodeLabels(address, "server name", warnings)
	default:
		err = fmt.Errorf("%d octets are no address of type %d", len(address), kind)
	}
	return a, err
}

func (a AAServerAddress) validate() error {
	switch {
	case a.IPv4.IsValid() && !a.IPv4.Is4(), a.IPv6.IsValid() && !a.IPv6.Is6():
		return errors.New("a server address is of the wrong family")
	case a.FQDN == "":
		return nil
	case a.IPv4.IsValid() || a.IPv6.IsValid():
		return errors.New("the server address is both a name and an IP address")
	case len(a.FQDN) > maxFQDNLength || hasEmptyLabel(a.FQDN) || strings.ContainsFunc(a.FQDN, notPrintable):
		return fmt.Errorf("the server name is not a domain name of at most %d characters", maxFQDNLength)
	}
	return nil
}

func (a AAServerAddress) encode() []byte {
	switch {
	case a.IsZero():
		return nil
	case a.FQDN != "":
		return appendLabels([]byte{addressFQDN}, a.FQDN)
	}
	kind := bit(a.IPv4.IsValid())*addressIPv4 | bit(a.IPv6.IsValid())*addressIPv6
	return append(append([]byte{kind}, a.IPv4.AsSlice()...), a.IPv6.AsSlice()...)
}
