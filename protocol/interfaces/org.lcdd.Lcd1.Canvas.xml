<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!-- Drawing, on each display and each layer. A call returns once it is accepted, and one
       caller's calls apply in order. Positions are pixels on a graphic display and cells on
       a character display; what falls outside is clipped. An unknown option is an error
       that lists the known ones. -->
  <interface name="org.lcdd.Lcd1.Canvas">
    <!-- Blanks the canvas. -->
    <method name="Clear"/>

    <!-- Replaces everything with text, wrapped at words. Options: font (s), fit (b), align
         (s: left, center, right), valign (s: top, middle, bottom), wrap (b), overflow (s:
         clip, ellipsis, scroll), scroll-speed (d: 0.1 to 100 characters a second),
         scroll-pause-ms (i: 0 to 600000), scroll-once (b), invert (b), level (i: 0 to 15),
         transparent (b), width (i), height (i), double-height (b), cursor (s: none,
         underline, block). -->
    <method name="ShowText">
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!-- Replaces one row of text, counted from 0. Options as for ShowText. -->
    <method name="SetLine">
      <arg name="row" type="i" direction="in"/>
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!-- Draws text over what is there. Options as for ShowText. -->
    <method name="DrawText">
      <arg name="x" type="i" direction="in"/>
      <arg name="y" type="i" direction="in"/>
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!-- Draws a picture in the format mono1 or gray8. On a character display it starts at a
         cell and is measured in pixels. Options: dither (s: floyd-steinberg, ordered, none),
         invert (b). -->
    <method name="DrawBitmap">
      <arg name="x" type="i" direction="in"/>
      <arg name="y" type="i" direction="in"/>
      <arg name="width" type="i" direction="in"/>
      <arg name="height" type="i" direction="in"/>
      <arg name="format" type="s" direction="in"/>
      <arg name="data" type="ay" direction="in">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!-- Applies operations as one frame, all or none: clear, show-text, text, bitmap, line, rectangle,
         circle, bar and sparkline. -->
    <method name="Draw">
      <arg name="operations" type="a(sa{sv})" direction="in"/>
    </method>

    <!-- Returns once all accepted so far is on the screen, or fails with
         org.lcdd.Lcd1.Error.Offline. -->
    <method name="Flush"/>
  </interface>
</node>
