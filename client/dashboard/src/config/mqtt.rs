//! Reads the `[mqtt]` table.

use std::net::IpAddr;
use std::path::Path;

use lcdd_table::{ConfigIssue, Result, TableReader};

use super::Reference;
use crate::mqtt::{Control, Settings, check_privacy};
use crate::values::system::kernel;

const PORT: u16 = 1883;
const TLS_PORT: u16 = 8883;
const DISCOVERY_PREFIX: &str = "homeassistant";
const MAX_TOPIC_BYTES: usize = 1024;

/// `folder` is where a relative path starts. The files that it names are added to `references`.
pub fn read(
    table: &TableReader,
    folder: &Path,
    references: &mut Vec<(Reference, ConfigIssue)>,
) -> Result<Settings> {
    if table.has("password") {
        let problem = "put it in a file of its own, and name that as `password_file`";
        return Err(table.issue("password", problem));
    }
    let mut file = |key| {
        let path = table.text(key)?.map(|name| folder.join(name));
        let file = path.clone().map(Reference::File);
        references.extend(file.map(|file| (file, table.issue(key, ""))));
        Ok(path)
    };
    let (password_file, ca_file) = (file("password_file")?, file("ca_file")?);
    let (host, user) = (table.parsed("host", host)?, table.text("user")?);
    let port = table.integer("port", 1..=u16::MAX, "")?;
    let tls = table.flag("tls")?.unwrap_or(ca_file.is_some());
    let prefix = |key| table.parsed(key, |text| topic(text.trim_end_matches('/')));
    let (topic, discovery_prefix) = (prefix("topic")?, prefix("discovery_prefix")?);
    let has_control = table.flag("control")? == Some(true);
    table.finish()?;

    if let Some(Err(problem)) = password_file.as_deref().map(check_privacy) {
        return Err(table.issue("password_file", problem.to_string()));
    }
    if password_file.is_some() && user.is_none() {
        return Err(table.missing("user", "a password needs one"));
    }
    if ca_file.is_some() && !tls {
        return Err(table.issue("tls", "it must be true with a `ca_file`"));
    }
    let hostname = || kernel::read("proc/sys/kernel/hostname").unwrap_or_default();
    Ok(Settings {
        host: host.ok_or_else(|| table.missing("host", "give the broker's name or address"))?,
        port: port.unwrap_or(if tls { TLS_PORT } else { PORT }),
        user: user.map(str::to_owned),
        control: has_control.then(|| Control {
            topic: topic.unwrap_or_else(|| format!("lcdd/{}", hostname())),
            discovery_prefix: discovery_prefix.unwrap_or(DISCOVERY_PREFIX.into()),
        }),
        password_file,
        tls,
        ca_file,
    })
}

pub fn topic(text: &str) -> std::result::Result<String, String> {
    if text.contains(['+', '#']) {
        return Err("name one whole topic, with no + or #".into());
    }
    match (1..=MAX_TOPIC_BYTES).contains(&text.len()) && !text.contains(char::is_control) {
        true => Ok(text.into()),
        false => Err(format!(
            "a topic has 1 to {MAX_TOPIC_BYTES} bytes and no control characters"
        )),
    }
}

fn host(text: &str) -> std::result::Result<String, String> {
    let is_plain = |c: char| c.is_alphanumeric() || "-_.".contains(c);
    let is_name = text.starts_with(char::is_alphanumeric) && text.chars().all(is_plain);
    match is_name || text.parse::<IpAddr>().is_ok() {
        true => Ok(text.into()),
        false => Err("write only a name or an address; `port` and `tls` are other keys".into()),
    }
}

#[cfg(test)]
mod tests {
    use crate::config::tests::parse;

    #[test]
    fn a_mistake_names_its_key() {
        let value = |keys: &str| format!("mqtt.host = 'a'\nvalues.a = {{ {keys} }}");
        let table = |keys: &str| format!("[mqtt]\nhost = 'a'\n{keys}");
        for (text, expected) in [
            ("values.a.mqtt = 'a'".into(), "1: mqtt: missing; "),
            ("[mqtt]\ncontrol = true".into(), "mqtt.host: missing"),
            ("mqtt.host = 'mqtt://a'".into(), "only a name"),
            ("mqtt.host = 'a:1883'".into(), "only a name"),
            ("mqtt.host = '-s'".into(), "only a name"),
            (table("port = 0"), "3: mqtt.port: "),
            (table("password = 'x'"), "3: mqtt.password: put it in a"),
            (table("password_file = 'x'"), "mqtt.user: missing"),
            (table("ca_file = 'x'\ntls = false"), "4: mqtt.tls: "),
            (table("topic = 'a/#'"), "3: mqtt.topic: name one"),
            (table("discovery_prefix = '/'"), "a topic has 1 to"),
            (value("mqtt = 'a/+/b'"), "2: values.a.mqtt: name one"),
            (value("mqtt = \"a\\n\""), "no control characters"),
            (value("mqtt = 'a', file = 'b'"), "needs just one of"),
            (value("mqtt = 'a', every = '1s'"), "values.a.every: "),
        ] {
            let problem = parse(&text).unwrap_err();
            assert!(problem.contains(expected), "{text}: {problem}");
        }
    }

    #[test]
    fn tls_has_its_own_port_and_control_is_off() {
        for (keys, expected) in [
            ("", (1883, false)),
            ("tls = true", (8883, true)),
            ("ca_file = 'a'", (8883, true)),
            ("tls = true\nport = 1", (1, true)),
        ] {
            let config = parse(&format!("[mqtt]\nhost = '::1'\n{keys}")).unwrap();
            let settings = config.mqtt.unwrap();
            assert_eq!((settings.port, settings.tls), expected);
            assert_eq!(settings.control, None);
        }
    }
}
