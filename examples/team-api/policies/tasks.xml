<?xml version="1.0" encoding="UTF-8"?>
<Policy xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17" xmlns:g="urn:xacml4g:1.0"
    PolicyId="tasks" Version="1.0"
    RuleCombiningAlgId="urn:oasis:names:tc:xacml:1.0:rule-combining-algorithm:first-applicable">
  <Description>Who may see a task, and how much of it.</Description>
  <g:Meta>
    <g:Vertices>
      <g:VertexEntity>dataObjects</g:VertexEntity>
      <g:VertexEntity>tasks</g:VertexEntity>
    </g:Vertices>
    <g:Edges>
      <g:EdgeEntity>accessRelations</g:EdgeEntity>
    </g:Edges>
  </g:Meta>
  <Target>
    <AnyOf>
      <AllOf>
        <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">view-task</AttributeValue>
          <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:action:action-id"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:action"
              DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
        </Match>
      </AllOf>
    </AnyOf>
  </Target>
  <Rule RuleId="allocator" Effect="Permit">
    <Description>Whoever allocates a task sees all of it.</Description>
    <g:Pattern PatternId="user-allocates-task">
      <g:Path>
        <g:Vertex Label="dataObjects" Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject">
          <AnyOf>
            <AllOf>
              <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
                <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">pmUser</AttributeValue>
                <AttributeDesignator AttributeId="typeCode"
                    Category="xacml4g:1.0:path-category:vertex"
                    DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
              </Match>
            </AllOf>
          </AnyOf>
        </g:Vertex>
        <g:Edge EdgeId="access" Type="accessRelations" Direction="from"/>
        <g:Vertex Label="tasks" Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"/>
      </g:Path>
    </g:Pattern>
    <g:PatternCondition>
      <Apply FunctionId="xacml4g:1.0:function:equal">
        <AttributeDesignator EdgeId="access" AttributeId="typeKind" Category="xacml4g:1.0:path-category:edge"/>
        <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">allocates</AttributeValue>
      </Apply>
    </g:PatternCondition>
  </Rule>
  <Rule RuleId="member" Effect="Permit">
    <Description>Anyone else on the task sees it without its budget.</Description>
    <g:Pattern PatternId="user-on-task">
      <g:Path>
        <g:Vertex Label="dataObjects" Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject">
          <AnyOf>
            <AllOf>
              <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
                <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">pmUser</AttributeValue>
                <AttributeDesignator AttributeId="typeCode"
                    Category="xacml4g:1.0:path-category:vertex"
                    DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
              </Match>
            </AllOf>
          </AnyOf>
        </g:Vertex>
        <g:Edge EdgeId="access" Type="accessRelations" Direction="from"/>
        <g:Vertex Label="tasks" Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"/>
      </g:Path>
    </g:Pattern>
    <ObligationExpressions>
      <ObligationExpression ObligationId="xacml4g:1.0:obligation:mask" FulfillOn="Permit">
        <AttributeAssignmentExpression AttributeId="field">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">budget</AttributeValue>
        </AttributeAssignmentExpression>
      </ObligationExpression>
    </ObligationExpressions>
  </Rule>
</Policy>
