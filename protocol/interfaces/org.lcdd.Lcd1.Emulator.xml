<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!-- On a simulated display only: what its emulator has seen, faults to try a program
       against, and its buttons and knob. -->
  <interface name="org.lcdd.Lcd1.Emulator">
    <!-- The emulated screen as it is this instant, with no rotation undone: 0 for a pixel
         that is not driven, up to 15 for a fully driven one. -->
    <method name="Glass">
      <arg name="width" type="i" direction="out"/>
      <arg name="height" type="i" direction="out"/>
      <arg name="levels" type="ay" direction="out">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>

    <!-- Totals since the start: broken-rules (as), bytes, transfers, gpio-calls, busy-ns,
         blinks (all x), volts, brightness, backlight and contrast-duty (d, where they apply),
         and first-byte-ns (x): the monotonic clock at the first byte since the previous
         Report. -->
    <method name="Report">
      <arg name="report" type="a{sv}" direction="out"/>
    </method>

    <!-- Causes a fault: unplug, plug, fail (the transfer after the next VALUE ones), hang
         (the next transfer, for VALUE ms), scramble (with seed VALUE), brown-out, or
         lose-nibble (a parallel bus misses its next strobe). -->
    <method name="Inject">
      <arg name="fault" type="s" direction="in"/>
      <arg name="value" type="i" direction="in"/>
    </method>

    <!-- Presses a button and holds it. -->
    <method name="Press">
      <arg name="button" type="s" direction="in"/>
    </method>

    <!-- Lets go of a button. -->
    <method name="Release">
      <arg name="button" type="s" direction="in"/>
    </method>

    <!-- Turns the knob by so many clicks, clockwise if positive. -->
    <method name="Turn">
      <arg name="steps" type="i" direction="in"/>
    </method>
  </interface>
</node>
