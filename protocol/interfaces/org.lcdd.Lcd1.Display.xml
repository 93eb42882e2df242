<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!-- One display, at /org/lcdd/Lcd1/displays/NAME. A reload of the config may change any of
       its properties, so none is constant. -->
  <interface name="org.lcdd.Lcd1.Display">
    <!-- The picture as its viewer sees it, in brightness with 0 for black. On a simulated
         display it is read from the emulated screen. -->
    <method name="Snapshot">
      <arg name="width" type="i" direction="out"/>
      <arg name="height" type="i" direction="out"/>
      <arg name="gray8" type="ay" direction="out">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>

    <!-- The rows of a character display. Big digits read as their plain text. -->
    <method name="ReadText">
      <arg name="rows" type="as" direction="out"/>
    </method>

    <!-- The smallest box, in pixels or cells, that holds all of the text as Canvas.DrawText
         would set it at 0, 0. It takes the same options. -->
    <method name="MeasureText">
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="width" type="i" direction="out"/>
      <arg name="height" type="i" direction="out"/>
    </method>

    <!-- Starts the controller again and redraws. -->
    <method name="Reset"/>

    <!-- Shows text on top of everything for a while; several queue. Long text turns pages.
         Options: timeout-ms (i; by default 3000, or as long as it takes to show all of the
         text), tag (s; replaces the notification of the same Unix user that has this tag), and
         those of Canvas.ShowText. -->
    <method name="Notify">
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!-- Makes a layer, which shows from its first drawing on. With keep, returns the layer
         of that name if the user has one, and applies the options given to it. Options:
         priority, x, y, width, height, timeout-ms, duration-ms, contrast, backlight (all i),
         name (s), keep, leave-picture (both b), give-way-since (d: seconds of CLOCK_MONOTONIC;
         the layer hides while the display's own canvas holds a later drawing). -->
    <method name="CreateLayer">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="layer" type="o" direction="out"/>
    </method>

    <!-- Closes a layer of any program of the same Unix user. Root may close anyone's. -->
    <method name="CloseLayer">
      <arg name="layer" type="o" direction="in"/>
    </method>

    <!-- Ends the notification that shows, or else the turn of each page that has one. -->
    <method name="NextPage"/>

    <!-- Applies keys of the config's tuning table at once, all or none, until the next reload.
         Only root may call it. A value is a number, a boolean, a list, or a string that is read
         as the config file would read it. -->
    <method name="Tune">
      <arg name="tuning" type="a{sv}" direction="in"/>
    </method>

    <!-- Returns a count of the screen's changes as soon as it differs from seen; -1 reads it at
         once. After 20 seconds at the latest it returns the same count. -->
    <method name="WaitForUpdate">
      <arg name="seen" type="i" direction="in"/>
      <arg name="count" type="i" direction="out"/>
    </method>

    <!-- The name in the config file. -->
    <property name="Name" type="s" access="read"/>

    <!-- The module, such as BO128128C. -->
    <property name="Module" type="s" access="read"/>

    <!-- Its I2C or SPI device, such as /dev/i2c-1; empty on parallel lines. -->
    <property name="Bus" type="s" access="read"/>

    <!-- Its I2C address, in 7 bits; otherwise -1. -->
    <property name="Address" type="i" access="read"/>

    <!-- The kind of its I2C backpack, such as pcf8574; otherwise empty. -->
    <property name="Backpack" type="s" access="read"/>

    <!-- graphic or character. -->
    <property name="Kind" type="s" access="read"/>

    <!-- Pixels across, after rotation. A cell counts 5. -->
    <property name="Width" type="i" access="read"/>

    <!-- Pixels down, after rotation. A cell counts 8. -->
    <property name="Height" type="i" access="read"/>

    <!-- Characters across, in the default font. -->
    <property name="Columns" type="i" access="read"/>

    <!-- Rows of text, in the default font. -->
    <property name="Rows" type="i" access="read"/>

    <!-- Grey levels: 2 or 16. -->
    <property name="Levels" type="i" access="read"/>

    <!-- Any of contrast, backlight, invert, power, shapes, grayscale, glyphs,
         double-height, cursor, buttons, knob and simulated. -->
    <property name="Capabilities" type="as" access="read"/>

    <!-- User glyphs on a character display; otherwise 0. -->
    <property name="GlyphSlots" type="i" access="read"/>

    <!-- The default font; empty on a character display. -->
    <property name="Font" type="s" access="read"/>

    <!-- The fonts that text may name. -->
    <property name="Fonts" type="as" access="read"/>

    <!-- Whether a driven pixel is lit rather than dark. -->
    <property name="Emissive" type="b" access="read"/>

    <!-- How brightness 0 looks on this screen, as #rrggbb. -->
    <property name="DarkColor" type="s" access="read"/>

    <!-- How brightness 255 looks on this screen, as #rrggbb. -->
    <property name="LightColor" type="s" access="read"/>

    <!-- Micrometres from one pixel to the next, across and down. -->
    <property name="DotPitch" type="(ii)" access="read"/>

    <!-- Pixels to leave free at the right and the bottom edge, so that shift_every has room to
         move the picture. Nothing lit is lost either way. 0 on a display that does not shift. -->
    <property name="ShiftMargin" type="i" access="read"/>

    <!-- The tuning keys that only a look at the real screen can settle: for each, its name, its
         present value and the values to try, as Tune takes them. -->
    <property name="Tunables" type="a(ssas)" access="read"/>

    <!-- starting, online or offline. -->
    <property name="State" type="s" access="read"/>

    <!-- The cause of the present fault and its likely fix; empty while all is well. -->
    <property name="LastError" type="s" access="read"/>

    <!-- 0 to 100, or -1 without such a control. On an LCD, 50 is the nominal voltage. On an
         OLED, it is the brightness. -->
    <property name="Contrast" type="i" access="readwrite"/>

    <!-- 0 to 100; -1 without such a control. -->
    <property name="Backlight" type="i" access="readwrite"/>

    <!-- Whether the picture is shown as its negative. -->
    <property name="Inverted" type="b" access="readwrite"/>

    <!-- False while the display is turned off, by a client or by blank_after. -->
    <property name="Powered" type="b" access="readwrite"/>

    <!-- The layers, lowest first. -->
    <property name="Layers" type="ao" access="read"/>
  </interface>
</node>
