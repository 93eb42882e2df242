<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!-- On a display that has buttons or a knob. A press or a turn that wakes a dark display does
       nothing else, and is not announced. -->
  <interface name="org.lcdd.Lcd1.Input">
    <!-- A button was pressed or released. -->
    <signal name="Button">
      <arg name="name" type="s"/>
      <arg name="pressed" type="b"/>
    </signal>

    <!-- A button has been down for a second. It comes once, between the press and the release. -->
    <signal name="Hold">
      <arg name="name" type="s"/>
    </signal>

    <!-- The knob was turned by so many clicks. Clockwise is positive. It also turns pages,
         unless a program owns a bus name that starts with org.lcdd.Lcd1.Knob._DISPLAY., where
         DISPLAY is the end of the display's path. -->
    <signal name="Knob">
      <arg name="steps" type="i"/>
    </signal>

    <!-- The names of the buttons, as the config file gives them. -->
    <property name="Buttons" type="as" access="read"/>
  </interface>
</node>
