<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!-- One layer, at /org/lcdd/Lcd1/displays/NAME/layers/NUMBER. Only its owner may draw on
       it, change it or close it. -->
  <interface name="org.lcdd.Lcd1.Layer">
    <!-- Removes the layer; what it covered comes back. -->
    <method name="Close"/>

    <!-- Empty if it has none. -->
    <property name="Name" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- The Unix user who made it. -->
    <property name="User" type="i" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Whether it outlives its connection and belongs to the user. -->
    <property name="Keep" type="b" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Left edge, in pixels or cells. -->
    <property name="X" type="i" access="read"/>

    <!-- Top edge. -->
    <property name="Y" type="i" access="read"/>

    <!-- Width, in pixels or cells. -->
    <property name="Width" type="i" access="read"/>

    <!-- Height. -->
    <property name="Height" type="i" access="read"/>

    <!-- Higher covers lower; among equals the newer covers. -->
    <property name="Priority" type="i" access="readwrite"/>

    <!-- Whether its owner wants it shown. -->
    <property name="Visible" type="b" access="readwrite"/>

    <!-- The contrast, 0 to 100, that the display has while the layer lives; -1 for none. It is
         never saved. Of several layers, one that shows wins, and then the highest. -->
    <property name="Contrast" type="i" access="readwrite"/>

    <!-- The same for the backlight. -->
    <property name="Backlight" type="i" access="readwrite"/>

    <!-- Whether the panel is off and unlit while the layer shows. It needs no drawing. -->
    <property name="Dark" type="b" access="readwrite"/>

    <!-- Whether its picture is copied to the display's own canvas when it ends. Dark, and a
         Backlight of 0, stay with that picture. -->
    <property name="LeavePicture" type="b" access="readwrite"/>

    <!-- Whether any of it is in the picture: drawn on or dark, visible, at its turn, not
         giving way and not wholly covered. -->
    <property name="Showing" type="b" access="read"/>
  </interface>
</node>
