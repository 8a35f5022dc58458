<?xml version="1.0" encoding="UTF-8"?>
<!-- Three samples in, two out; the filter runs on two cores. -->
<sdf3 type="sdf" version="1.0">
  <applicationGraph name="resampler">
    <sdf name="resampler" type="Resampler">
      <actor name="read">
        <port name="out" type="out" rate="2"/>
      </actor>
      <actor name="filter">
        <port name="in" type="in" rate="3"/>
        <port name="out" type="out" rate="1"/>
        <port name="take" type="in" rate="1"/>
        <port name="give" type="out" rate="1"/>
      </actor>
      <actor name="write">
        <port name="in" type="in" rate="1"/>
      </actor>
      <channel name="raw" srcActor="read" srcPort="out" dstActor="filter" dstPort="in"/>
      <channel name="cores" srcActor="filter" srcPort="give" dstActor="filter" dstPort="take" initialTokens="2"/>
      <channel name="clean" srcActor="filter" srcPort="out" dstActor="write" dstPort="in"/>
    </sdf>
    <sdfProperties>
      <actorProperties actor="read">
        <processor type="dsp" default="true"><executionTime time="4"/></processor>
      </actorProperties>
      <actorProperties actor="filter">
        <processor type="dsp" default="true"><executionTime time="14"/></processor>
      </actorProperties>
      <actorProperties actor="write">
        <processor type="dsp" default="true"><executionTime time="3"/></processor>
      </actorProperties>
    </sdfProperties>
  </applicationGraph>
</sdf3>
