//! Addresses and traffic, from what the kernel knows. Nothing is sent.

use std::net::IpAddr;

use anyhow::Result;

use super::kernel;

/// How the names of Ethernet and Wi-Fi interfaces start. In a container they have no device.
const PHYSICAL: [&str; 3] = ["eth", "en", "wl"];
/// How many bridges, bonds and VLANs may lie on top of one another.
const MAX_DEPTH: u8 = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    /// IPv4, or else IPv6.
    Any,
    V6,
}

type Address = (String, IpAddr);

/// The address of `interface`, or else the one by which others most likely reach this machine.
pub fn address(interface: Option<&str>, family: Family) -> Result<Option<Address>> {
    let all = if_addrs::get_if_addrs()?.into_iter();
    let all = all.map(|entry| (entry.name, entry.addr.ip()));
    let all = all.filter(|(_, ip)| family == Family::Any || ip.is_ipv6());
    Ok(match interface {
        Some(wanted) => all
            .filter(|(name, _)| name == wanted)
            .min_by_key(|&(_, ip)| (is_link_local(ip), ip.is_ipv6())),
        None => {
            let routes = kernel::read("proc/net/route").unwrap_or_default();
            likeliest(all, &default_routes(&routes), is_up, |name| {
                has_link(name, MAX_DEPTH)
            })
        }
    })
}

fn likeliest(
    all: impl Iterator<Item = Address>,
    routed: &[&str],
    is_up: impl Fn(&str) -> bool,
    has_link: impl Fn(&str) -> bool,
) -> Option<Address> {
    let route = |name: &str| routed.iter().position(|&routed| routed == name);
    let leads_out = |(name, _): &Address| is_up(name) && (route(name).is_some() || has_link(name));
    all.filter(leads_out).min_by_key(|(name, ip)| {
        let route = route(name).unwrap_or(usize::MAX);
        (is_link_local(*ip), ip.is_ipv6(), route)
    })
}

/// The interfaces with a default route, the preferred one first.
fn default_routes(table: &str) -> Vec<&str> {
    let mut routes = Vec::new();
    for line in table.lines() {
        let columns: Vec<&str> = line.split_whitespace().collect();
        if let [name, "00000000", _, _, _, _, metric, "00000000", ..] = columns[..] {
            routes.push((metric.parse().unwrap_or(u32::MAX), name));
        }
    }
    routes.sort_unstable();
    routes.into_iter().map(|(_, name)| name).collect()
}

/// A fixed address stays on an interface whose cable is out. A tunnel's state is `unknown`.
fn is_up(interface: &str) -> bool {
    let state = kernel::read(format!("sys/class/net/{interface}/operstate"));
    state.is_ok_and(|state| state == "up" || state == "unknown")
}

/// Whether an interface is a live cable or radio, or lies on top of one. Others lead only to this
/// machine's containers, or are tunnels that need another interface.
fn has_link(interface: &str, depth: u8) -> bool {
    let entries = kernel::list(format!("sys/class/net/{interface}"));
    PHYSICAL.iter().any(|start| interface.starts_with(start))
        || entries.iter().any(|it| match it.strip_prefix("lower_") {
            Some(lower) => depth > 0 && is_up(lower) && has_link(lower, depth - 1),
            None => it == "device",
        })
}

fn is_link_local(ip: IpAddr) -> bool {
    match ip {
        IpAddr::V4(ip) => ip.is_link_local(),
        IpAddr::V6(ip) => ip.is_unicast_link_local(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROUTES: &str = "Iface Destination Gateway Flags RefCnt Use Metric Mask MTU Window IRTT
        wlan0 00000000 0102A8C0 0003 0 0 600 00000000 0 0 0
        tun0 00000000 0100080A 0003 0 0 0 00000080 0 0 0
        eth0 00000000 0101A8C0 0003 0 0 100 00000000 0 0 0
        docker0 000011AC 00000000 0001 0 0 0 0000FFFF 0 0 0";

    fn choose(routed: &[&str], down: &[&str]) -> Option<String> {
        let all = [
            ("lo", "127.0.0.1"),
            ("docker0", "172.17.0.1"),
            ("hassio", "172.30.32.1"),
            ("flannel.1", "10.42.0.0"),
            ("usb0", "169.254.3.4"),
            ("wwan0", "2001:db8::2"),
            ("wlan0", "192.168.2.9"),
            ("eth0", "2001:db8::1"),
            ("eth0", "192.168.1.9"),
        ];
        let all = all.map(|(name, ip)| (name.to_owned(), ip.parse().unwrap()));
        let has_link = |name: &str| ["eth0", "wlan0", "wwan0", "usb0"].contains(&name);
        let chosen = likeliest(
            all.into_iter(),
            routed,
            |name| !down.contains(&name),
            has_link,
        );
        chosen.map(|(_, ip)| ip.to_string())
    }

    #[test]
    fn the_address_is_that_of_the_best_way_out() {
        let routed = default_routes(ROUTES);
        assert_eq!(routed, ["eth0", "wlan0"]);
        let links = ["eth0", "wlan0", "wwan0", "usb0"];
        let chosen = [0, 1, 2, 3].map(|down| choose(&routed, &links[..down]).unwrap());
        let expected = ["192.168.1.9", "192.168.2.9", "2001:db8::2", "169.254.3.4"];
        assert_eq!(chosen, expected);
        assert_eq!(choose(&routed, &links), None);
        assert_eq!(choose(&[], &[]).unwrap(), "192.168.2.9");
    }
}
