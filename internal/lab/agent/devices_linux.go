package agent

import (
	"errors"
	"fmt"
	"net"
	"os"
	"unsafe"

	"github.com/containernetworking/plugins/pkg/ip"
	"github.com/containernetworking/plugins/pkg/utils/sysctl"
	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"meshlab/internal/ether"
	"meshlab/internal/lab/space"
	"meshlab/internal/rawsock"
	"meshlab/node"
	"meshlab/protocols"
)

const (
	meshName       = "mesh0"
	applicationMTU = 1500
	// noLinkLocal is IN6_ADDR_GEN_MODE_NONE. It keeps IPv6 quiet without a write to /proc/sys.
	noLinkLocal = 1
)

// Devices are a node's, as its agent's process sees them.
type Devices struct {
	Radio int // the index of radio0
	Mesh  int // the file descriptor of mesh0, which a daemon's node lacks
}

// Equip sets up the devices of the node that the calling thread is in. It is apart from New so
// that the supervisor can do it, for which it is far cheaper than for a process just started.
// mesh0 lasts until the last copy of its file is closed.
func Equip(config Config) (radio int, mesh *os.File, err error) {
	addr := node.Address(config.Spec.Index)
	if config.Daemon {
		radio, err = radioForDaemon(addr, config.Neighbours)
		return radio, nil, err
	}
	if radio, err = radioForAgent(addr); err != nil {
		return 0, nil, err
	}
	fd, err := unix.Open("/dev/net/tun", unix.O_RDWR|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return 0, nil, fmt.Errorf("opening /dev/net/tun: %w", err)
	}
	if err := makeMesh(fd, addr); err != nil {
		return 0, nil, errors.Join(fmt.Errorf("setting up %s: %w", meshName, err), unix.Close(fd))
	}
	return radio, os.NewFile(uintptr(fd), meshName), nil
}

// resetRadio returns radio0 down and bare, whatever an earlier agent or daemon made of it.
func resetRadio(mac net.HardwareAddr, mtu int) (netlink.Link, error) {
	radio, err := netlink.LinkByName(space.Radio)
	if err != nil {
		return nil, err
	}
	if radio.Attrs().Flags&net.FlagUp != 0 {
		addresses, err := netlink.AddrList(radio, netlink.FAMILY_V4)
		for _, address := range addresses {
			err = errors.Join(err, netlink.AddrDel(radio, &address))
		}
		if err := errors.Join(err, netlink.LinkSetDown(radio)); err != nil {
			return nil, err
		}
		_ = netlink.RuleDel(refusalToForward()) // most nodes have none
	}
	if radio.Attrs().MTU != mtu {
		err = netlink.LinkSetMTU(radio, mtu)
	}
	_ = netlink.LinkSetIP6AddrGenMode(radio, noLinkLocal) // fails only where there is no IPv6
	return radio, errors.Join(err, netlink.LinkSetHardwareAddr(radio, mac))
}

// radioForAgent brings radio0 up under another MAC address than the node's. The kernel then takes
// the node's frames for someone else's and leaves them to the agent, whatever its settings.
func radioForAgent(addr protocols.Addr) (int, error) {
	other := ether.MAC(addr)
	other[1] = 0xff
	radio, err := resetRadio(other, rawsock.MTU)
	if err == nil {
		err = netlink.LinkSetUp(radio)
	}
	if err != nil {
		return 0, fmt.Errorf("setting up %s: %w", space.Radio, err)
	}
	return radio.Attrs().Index, nil
}

// makeMesh makes the TUN device through which applications reach the agent.
func makeMesh(fd int, addr protocols.Addr) error {
	request, err := unix.NewIfreq(meshName)
	if err != nil {
		return err
	}
	request.SetUint16(unix.IFF_TUN | unix.IFF_NO_PI)
	if err := unix.IoctlIfreq(fd, unix.TUNSETIFF, request); err != nil {
		return err
	}
	link, err := netlink.LinkByName(meshName)
	if err != nil {
		return err
	}
	_ = netlink.LinkSetIP6AddrGenMode(link, noLinkLocal)
	everyone := &net.IPNet{IP: net.IPv4(10, 0, 0, 0).To4(), Mask: net.CIDRMask(8, 32)}
	return errors.Join(netlink.AddrAdd(link, ownAddress(addr)), netlink.LinkSetUp(link), ip.AddRoute(everyone, nil, link))
}

func ownAddress(addr protocols.Addr) *netlink.Addr {
	return &netlink.Addr{IPNet: netlink.NewIPNet(addr.IP().AsSlice())}
}

// linkLocal is fe80:: followed by the node's IPv4 address.
func linkLocal(addr protocols.Addr) net.IP {
	return append(net.ParseIP("fe80::")[:12], addr.IP().AsSlice()...)
}

// radioForDaemon makes radio0 an ordinary interface of a router.
func radioForDaemon(addr protocols.Addr, neighbours []int32) (int, error) {
	if err := enableForwarding(); err != nil {
		return 0, fmt.Errorf("a daemon needs kernel forwarding, and so a /proc/sys/net that can be written: %w", err)
	}
	radio, err := resetRadio(ether.MAC(addr), applicationMTU)
	if err == nil {
		local := &netlink.Addr{IPNet: &net.IPNet{IP: linkLocal(addr), Mask: net.CIDRMask(64, 128)}, Flags: unix.IFA_F_NODAD}
		err = errors.Join(disableOffload(), netlink.LinkSetUp(radio), netlink.AddrAdd(radio, ownAddress(addr)),
			netlink.AddrAdd(radio, local), introduce(radio, neighbours))
	}
	if err != nil {
		return 0, fmt.Errorf("setting up %s: %w", space.Radio, err)
	}
	return radio.Attrs().Index, nil
}

// enableForwarding also undoes what a namespace inherits from the host and a mesh cannot bear:
// packets leave by the interface that they came in by, and return by other paths.
func enableForwarding() error {
	if err := errors.Join(ip.EnableIP4Forward(), ip.EnableIP6Forward()); err != nil {
		return err
	}
	for _, scope := range []string{"all", space.Radio} {
		for _, setting := range []string{"rp_filter", "send_redirects", "accept_redirects"} {
			if _, err := sysctl.Sysctl("net/ipv4/conf/"+scope+"/"+setting, "0"); err != nil {
				return err
			}
		}
	}
	_, err := sysctl.Sysctl("net/ipv6/conf/"+space.Radio+"/disable_ipv6", "0")
	return err
}

// introduce makes permanent neighbour entries, which unlike learnt ones do not count against the
// limit that all namespaces of the machine share.
func introduce(radio netlink.Link, neighbours []int32) error {
	for _, neighbour := range neighbours {
		addr := node.Address(int(neighbour))
		for _, address := range []net.IP{addr.IP().AsSlice(), linkLocal(addr)} {
			entry := netlink.Neigh{LinkIndex: radio.Attrs().Index, State: netlink.NUD_PERMANENT, IP: address, HardwareAddr: ether.MAC(addr)}
			if err := netlink.NeighSet(&entry); err != nil {
				return err
			}
		}
	}
	return nil
}

// disableOffload has the kernel finish checksums, and with that segments, before frames leave:
// beyond radio0 there is no network card to do it.
func disableOffload() error {
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return err
	}
	request := struct {
		name  [unix.IFNAMSIZ]byte
		value *[2]uint32
		_     [16]byte
	}{value: &[2]uint32{unix.ETHTOOL_STXCSUM, 0}}
	copy(request.name[:], space.Radio)
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), unix.SIOCETHTOOL, uintptr(unsafe.Pointer(&request))); errno != 0 {
		err = fmt.Errorf("turning off checksum offload: %w", errno)
	}
	return errors.Join(err, unix.Close(fd))
}
