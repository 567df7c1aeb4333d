package n2

import (
	"context"
	"encoding/binary"
	"errors"
	"net"
	"net/netip"
	"os"
	"slices"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Socket options and a control message of <linux/sctp.h> (RFC 6458).
const (
	sctpRTOInfo        = 0
	sctpAssocInfo      = 1
	sctpInitMsg        = 2
	sctpNoDelay        = 3
	sctpPeerAddrParams = 9
	sctpStatus         = 14
	sctpBindxAdd       = 100
	sctpConnectx       = 110

	sctpSndInfo = 2
)

const (
	outboundStreams   = 16
	maxInboundStreams = 1024
)

// timers, in milliseconds, decide when a silent peer is given up: after about
// half a minute, where the kernel's defaults take more than ten.
var timers = struct{ heartbeat, minRTO, maxRTO uint32 }{heartbeat: 3000, minRTO: 500, maxRTO: 3000}

const pathRetransmissions, associationRetransmissions = 2, 4

// The structs of the options, with blanks for what stays at its default.
type (
	rtoInfo   struct{ _, Initial, Max, Min uint32 }
	assocInfo struct {
		_                  uint32
		MaxRetransmissions uint16
		_                  [14]byte
	}
	initMsg        struct{ OutboundStreams, MaxInboundStreams, _, _ uint16 }
	peerAddrParams struct {
		_                  [132]byte
		HeartbeatInterval  uint32
		MaxRetransmissions uint16
		_                  [8]byte
		Flags              uint32
		_                  [2]byte
	}
)

const heartbeatsOn = 1

// packed lays out a value of fixed size as the kernel reads it.
func packed[T any](value T) []byte {
	octets, _ := binary.Append(nil, binary.NativeEndian, value)
	return octets
}

func setOption(fd, option int, value []byte) error {
	return unix.SetsockoptString(fd, unix.IPPROTO_SCTP, option, string(value))
}

// openSCTP returns a one-to-one socket for an endpoint, and the endpoint's addresses.
func openSCTP(ctx context.Context, addr Addr) (socket *os.File, sockaddrs []byte, err error) {
	family := unix.AF_INET
	for _, host := range addr.Hosts {
		ip, err := resolve(ctx, host)
		if err != nil {
			return nil, nil, err
		}
		if ip.Is6() {
			family = unix.AF_INET6
		}
		if sockaddrs, err = appendSockaddr(sockaddrs, ip, addr.Port); err != nil {
			return nil, nil, err
		}
	}
	fd, err := unix.Socket(family, unix.SOCK_STREAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, unix.IPPROTO_SCTP)
	if errors.Is(err, unix.EPROTONOSUPPORT) || errors.Is(err, unix.ESOCKTNOSUPPORT) {
		return nil, nil, ErrNoSCTP
	} else if err != nil {
		return nil, nil, os.NewSyscallError("open an SCTP socket", err)
	}
	err = errors.Join(
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_REUSEADDR, 1),
		setOption(fd, sctpNoDelay, packed(int32(1))),
		setOption(fd, sctpInitMsg, packed(initMsg{OutboundStreams: outboundStreams, MaxInboundStreams: maxInboundStreams})),
		setOption(fd, sctpRTOInfo, packed(rtoInfo{Initial: 2 * timers.minRTO, Max: timers.maxRTO, Min: timers.minRTO})),
		setOption(fd, sctpAssocInfo, packed(assocInfo{MaxRetransmissions: associationRetransmissions})),
		setOption(fd, sctpPeerAddrParams, packed(peerAddrParams{
			HeartbeatInterval: timers.heartbeat, MaxRetransmissions: pathRetransmissions, Flags: heartbeatsOn,
		})),
	)
	if err != nil {
		_ = unix.Close(fd)
		return nil, nil, os.NewSyscallError("set SCTP options", err)
	}
	return os.NewFile(uintptr(fd), "sctp"), sockaddrs, nil
}

// resolve returns one address of a host, of IPv4 if it has one. The several
// addresses of a name are often several machines, not one multihomed endpoint.
func resolve(ctx context.Context, host string) (netip.Addr, error) {
	if ip, err := netip.ParseAddr(host); err == nil {
		return ip, nil
	}
	ips, err := net.DefaultResolver.LookupNetIP(ctx, "ip", host)
	if err != nil {
		return netip.Addr{}, err
	}
	first4 := slices.IndexFunc(ips, func(ip netip.Addr) bool { return ip.Unmap().Is4() })
	return ips[max(first4, 0)].Unmap(), nil
}

func appendSockaddr(dst []byte, ip netip.Addr, port uint16) ([]byte, error) {
	networkPort := binary.NativeEndian.Uint16(binary.BigEndian.AppendUint16(nil, port))
	if ip.Is4() {
		return append(dst, packed(unix.RawSockaddrInet4{Family: unix.AF_INET, Port: networkPort, Addr: ip.As4()})...), nil
	}
	sockaddr := unix.RawSockaddrInet6{Family: unix.AF_INET6, Port: networkPort, Addr: ip.As16()}
	if ip.Zone() != "" {
		link, err := net.InterfaceByName(ip.Zone())
		if err != nil {
			return nil, err
		}
		sockaddr.Scope_id = uint32(link.Index)
	}
	return append(dst, packed(sockaddr)...), nil
}

// negotiatedStreams returns an association's outbound streams, or 0 if it is not up.
func negotiatedStreams(fd uintptr) uint16 {
	var status struct {
		_               [18]byte
		outboundStreams uint16
		_               [156]byte
	}
	size := uint32(unsafe.Sizeof(status))
	_, _, _ = unix.Syscall6(unix.SYS_GETSOCKOPT, fd, unix.IPPROTO_SCTP, sctpStatus,
		uintptr(unsafe.Pointer(&status)), uintptr(unsafe.Pointer(&size)), 0)
	return status.outboundStreams
}

// sendInfo returns the control message that sends NGAP on a stream.
func sendInfo(stream uint16) []byte {
	const infoSize, ngapPPID = 16, 60
	header := unix.Cmsghdr{Level: unix.IPPROTO_SCTP, Type: sctpSndInfo}
	header.SetLen(unix.CmsgLen(infoSize))
	message := append(packed(header), make([]byte, infoSize)...)
	info := message[unix.CmsgLen(0):]
	binary.NativeEndian.PutUint16(info, stream)
	binary.BigEndian.PutUint32(info[4:], ngapPPID)
	return message
}

// peerClosed reports whether nothing more can arrive on a socket.
func peerClosed(c syscall.Conn) bool {
	closed := true
	if raw, err := c.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { closed = hungUp(fd) })
	}
	return closed
}

func hungUp(fd uintptr) bool {
	ready, _ := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLRDHUP}}, 0)
	return ready > 0
}
