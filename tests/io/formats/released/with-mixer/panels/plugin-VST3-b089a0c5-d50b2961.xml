<PAGConfig version="1.0">
  <plugin ref="ZamComp" id="VST3-b089a0c5">
    <parameters>
      <parameter ref="Threshold" type="float"/>
      <parameter ref="Sidechain" type="switch"><step value="0"/><step value="1"/></parameter>
    </parameters>
    <views>
      <view lang="pag-jsx">
        <div style="display: flex; gap: 16px; align-items: center">
          <PAGParameter ref="Threshold"><PAGRotarySlider size="80"/><PAGParameterValue/></PAGParameter>
          <PAGParameter ref="Sidechain"><PAGButton width="100" text="Sidechain"/></PAGParameter>
        </div>
      </view>
    </views>
    <script><![CDATA[
      pluginModel.setExternalListener({
        bypassChanged(bypassed) { document.body.style.opacity = bypassed ? 0.5 : 1; },
      });
    ]]></script>
  </plugin>
</PAGConfig>
