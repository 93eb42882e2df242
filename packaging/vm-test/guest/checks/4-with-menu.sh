# shellcheck shell=bash
# The menu example, installed as docs/recipes/menu.md says, and its polkit rule.

if ! command -v pkcheck >/dev/null; then
    echo "skip  Debian 11 has no polkit that reads such a rule"
    return
fi

example=/usr/share/lcdd/config/examples/menu
rule=/etc/polkit-1/rules.d/50-lcdd-menu.rules
units=/etc/systemd/system
cp "$CONFIG" /tmp/before-menu.toml
useradd --system lcdd-menu

# polkit's answer to a process of a user. may USER ACTION
# shellcheck disable=SC2016  # $$ is the shell of that user
may() { as "$1" sh -c 'pkcheck --process $$ --action-id "org.freedesktop.$0"' "$2"; }
may_not() { refuses '[Aa]uthoriz' may "$@"; }

check "without the rule, the menu's user may not reboot" may_not lcdd-menu login1.reboot
cp $example/50-lcdd-menu.rules $rule
for action in {reboot,power-off}{,-multiple-sessions}; do
    check "with it, $action is allowed" eventually may lcdd-menu "login1.$action"
    check "but not to another member of lcdd" may_not member "login1.$action"
done
for action in login1.{suspend,halt,reboot-ignore-inhibit,set-reboot-parameter} systemd1.manage-units; do
    check "it does not allow $action" may_not lcdd-menu "$action"
done

# logind starts these targets. Empty ones take their place, so that the machine stays up.
for target in reboot poweroff; do
    printf '[Unit]\nDescription=In place of %s\n' $target >$units/$target.target
done
cp $example/menu.sh /etc/lcdd/
cp $example/lcdd-menu.service $units/
systemctl daemon-reload
plug bo2002b 'simulate = true' 'buttons = { down = 5, ok = 13 }'
check "the menu starts" systemctl enable --now lcdd-menu

shows() { says "$1" lcdctl --json show; }
# Nothing tells when the script listens, so ok is pressed until the menu opens.
opens() { lcdctl press ok && timeout 10 sh -c 'until lcdctl layers | grep -q menu; do sleep 0.2; done'; }
# choose ITEM BUTTON...
choose() {
    eventually opens && eventually shows '>Uptime' && lcdctl press "${@:2}" ok &&
        eventually shows "$1\?.*>No" && lcdctl press down ok
}
check "nothing has rebooted yet" not systemctl is-active reboot.target poweroff.target
check "Reboot is chosen and confirmed" choose Reboot down
check "and logind reboots" eventually systemctl is-active reboot.target
check "Shut down is chosen and confirmed" choose "Shut down" down down
check "and logind shuts down" eventually systemctl is-active poweroff.target

systemctl disable --now lcdd-menu 2>/dev/null
systemctl stop reboot.target poweroff.target
rm $rule /etc/lcdd/menu.sh $units/{lcdd-menu.service,reboot.target,poweroff.target}
systemctl daemon-reload
userdel lcdd-menu
unplug
cp /tmp/before-menu.toml "$CONFIG"
systemctl reload lcdd
eventually has_displays 1 >/dev/null
